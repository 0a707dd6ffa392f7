// The live page: it asks for the fleet's state twice a second, and sends commands.

const PERIOD = 500; // ms between two looks
const PATIENCE = 5000; // ms for an answer
const GLIDE = 0.15; // share of its way to a newer estimate that a robot is moved in a frame

const token = new URLSearchParams(location.hash.slice(1)).get("token") ?? "";
const drawn = new Map(); // where each robot is shown
let fleet = { status: { fleet: [] }, version: 0 };
let mapVersion = 0;
let fitted = true; // until someone moves the view

const spots = () => fleet.marks?.spots ?? [];
const shownName = (robot) => robot.name || "/";

function tag(name, text, className = "") {
  return Object.assign(document.createElement(name), { textContent: text, className });
}

// A list that is rebuilt for nothing would close while someone is choosing from it.
function refill(id, values, make) {
  const [list, key] = [element(id), JSON.stringify(values)];
  if (list.dataset.key !== key) list.replaceChildren(...values.map(make));
  list.dataset.key = key;
}

async function ask(path, options = {}) {
  const response = await fetch(path, { ...options, signal: AbortSignal.timeout(PATIENCE) });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

async function command(path, body) {
  const options = { method: "POST", headers: { Authorization: `Bearer ${token}` }, body: JSON.stringify(body) };
  return ask(path, options).catch((error) => ({ ok: false, message: error.message }));
}

async function hold(held) {
  const { ok, message } = await command("hold", { held });
  element("note").textContent = ok ? "" : `The fleet was NOT ${held ? "stopped" : "released"}: ${message}`;
  if (!ok) alert(element("note").textContent); // on a phone, the note may be out of view
}

function glide({ name, x, y }) {
  const [oldX, oldY] = drawn.get(name) ?? [x, y];
  const far = Math.hypot(x - oldX, y - oldY) * state.view.scale > 0.5;
  drawn.set(name, far ? [oldX + GLIDE * (x - oldX), oldY + GLIDE * (y - oldY)] : [x, y]);
  if (far) redraw();
  return drawn.get(name);
}

function targets() {
  return [...spots().map(([name, ...place]) => ({ name, place })), ...state.places.map((place, number) => ({ name: labelOf(number), place }))];
}

function drawOverlay(pen) {
  if (fleet.marks) drawMarks(pen, fleet.marks);
  const chosen = targets().find(({ name, place }) => place && name === element("goal").value);
  const typed = element("goal").value.split(",").map(parseFloat).slice(0, 2);
  const goal = chosen?.place ?? (typed.length === 2 && typed.every(Number.isFinite) && typed);
  if (goal) dot(pen, toScreen(goal), 14, `${ROUTE_COLOUR}60`);
  fleet.status.fleet.forEach((robot, number) => {
    const colour = robot.ready ? robotColour(number) : "#8a939c";
    const way = Object.hasOwn(fleet.ways ?? {}, robot.name) ? fleet.ways[robot.name] : [];
    const place = robot.located ? glide(robot) : way[0];
    stroke(pen, (way.length ? [place, ...way.slice(1)] : []).map((point) => toScreen(point)), colour, 3);
    if (robot.located) drawBelief(pen, shownName(robot), [...place, robot.heading, robot.doubt], colour);
  });
}

function robotItem(robot, number) {
  const { activity, goal, near, silence, fault, distance_left: distance, time_left: time } = robot;
  const left = goal && distance !== null && activity === "going" ? `, ${distance.toFixed(1)} m and ${Math.round(time)} s left` : "";
  const item = tag("li", "");
  item.style.borderLeftColor = robot.ready ? robotColour(number) : "#8a939c";
  item.append(tag("b", shownName(robot)), activity);
  if (goal) item.append(tag("span", `goal: ${goal}${left}`));
  item.append(tag("span", `${near ? `near ${near}` : "place unknown"}; heard ${Math.round(silence)} s ago`));
  if (fault) item.append(tag("span", fault.message, "fault"));
  return item;
}

function showAlarm(text, stale) {
  Object.assign(element("alarm"), { textContent: text, hidden: !text });
  document.body.classList.toggle("stale", stale);
}

function showFleet() {
  const { status, connected, namespace, events } = fleet;
  document.title = element("title").textContent = namespace === "/" ? "Fleet" : `Fleet in ${namespace}`;
  element("summary").textContent = [
    `${status.robots.length} of ${status.fleet.length} robots ready`,
    `${status.landmarks} landmarks`,
    status.exploring && (status.paused ? "exploration paused" : "exploring"),
    status.queued && `${status.queued} waiting for a robot`,
  ].filter(Boolean).join(", ");
  const held = status.held ? "The fleet is stopped until someone releases it." : "";
  showAlarm(connected ? held : "The complex server does not answer.", !connected);
  element("release").hidden = !status.held;
  element("robots").replaceChildren(...status.fleet.map(robotItem));
  const [choice, names] = [element("robot").value, status.fleet.map(shownName)];
  refill("robot", [...new Set(["", ...names, choice])], (name) => new Option(name || "any robot", name, false, name === choice));
  refill("events", events.length ? [...events].reverse() : ["None has ended"], (text) => tag("li", text));
  refill("names", [...spots().map(([name]) => name), ...(data?.landmarks ?? []).map(({ name }) => name).filter(Boolean)], (name) => new Option(name));
  redraw();
}

function fit() {
  fitted = true;
  if (data) focusOn([...state.places, ...spots().map(([, ...place]) => place), ...(data.learnt?.corners ?? [])]);
}

function showMap(map) {
  data = map;
  state.places = data.landmarks.map(({ x, y }) => (x === null ? null : [x, y]));
  if (data.learnt) Object.assign(learntPicture, { onload: () => redraw(true), src: data.learnt.picture });
  const suspects = data.suspects.map(({ label, reason }) => `${label}: ${reason}`);
  refill("suspects", suspects.length ? suspects : ["None"], (text) => tag("li", text));
  if (fitted) fit();
  redraw(true);
}

async function look() {
  try {
    fleet = await ask("state");
    showFleet();
    if (fleet.version && fleet.version !== mapVersion) {
      showMap(await ask("map"));
      mapVersion = fleet.version;
    }
  } catch {
    showAlarm("This page has lost its server, and cannot stop the robots.", true);
  }
  setTimeout(look, PERIOD);
}

function choose(event) {
  const robots = fleet.status.fleet;
  const [places, robot] = [data ? targets() : [], nearest(robots.map(({ name }) => drawn.get(name)), event)];
  const target = nearest(places.map(({ place }) => place), event);
  if (target !== null) {
    element("goal").value = places[target].name;
    element("send").requestSubmit();
  } else if (robot !== null) element("robot").value = shownName(robots[robot]);
  else if (data?.learnt?.planned) element("goal").value = toWorld(event.offsetX, event.offsetY).map((part) => part.toFixed(2)).join(",");
  redraw();
}

element("send").onsubmit = async (event) => {
  event.preventDefault();
  const goal = element("goal").value;
  const { ok, message } = await command("go", { goal, robot: element("robot").value });
  element("note").textContent = ok ? `Sent to ${goal}.` : `Not sent: ${message}`;
};
element("stop").onclick = () => hold(true);
element("release").onclick = () => hold(false);
element("fit").onclick = fit;
for (const kind of ["pointerdown", "wheel"]) canvas.addEventListener(kind, () => { fitted = false; });
enablePanAndZoom(choose, () => {});
if (!token) element("note").textContent = "This address has no token, so you can only look.";
look();
