// The live page: it asks for the fleet's state twice a second, draws it, and takes taps on the map.
"use strict";
const PERIOD = 500; // ms between two looks
const TOKEN_PERIOD = 10000; // ms between two checks of the token, which a restart of the page's server may change
const GLIDE = 0.15; // share of its way to a newer estimate that a robot is moved in a frame

const drawn = new Map(); // where each robot is shown
let fleet = { status: { fleet: [] }, jobs: [], version: 0 };
let mapVersion = 0;
let fitted = true; // until someone moves the view
let tapped = null; // where a finger has just been lifted

const spots = () => fleet.marks?.spots ?? [];
const colourOf = (robot, number) => (robot.ready ? robotColour(number) : "#8a939c");

// The places that a tap can mean. Landmarks with no name count only while they are shown.
function targets() {
  const named = spots().map(([name, ...place], number) => ({ name, place, named: true, ...fleet.marks.details[number] }));
  const landmarks = (data?.landmarks ?? []).map(({ name, id }, number) => ({ name: name || id, id, place: state.places[number], named: Boolean(name) }));
  return [...named, ...landmarks.filter((one) => one.named || state.complex)];
}

const closureAt = ([x, y]) => fleet.marks?.closed.find(({ discs }) => discs.some(([a, b, radius]) => Math.hypot(a - x, b - y) < radius));

function glide({ name, x, y }) {
  const [oldX, oldY] = drawn.get(name) ?? [x, y];
  const far = Math.hypot(x - oldX, y - oldY) * state.view.scale > 0.5;
  drawn.set(name, far ? [oldX + GLIDE * (x - oldX), oldY + GLIDE * (y - oldY)] : [x, y]);
  if (far) redraw();
  return drawn.get(name);
}

function drawOverlay(pen) {
  for (const { value } of [element("from"), element("to")]) {
    const typed = value.split(",").map(parseFloat).slice(0, 2);
    const place = targets().find(({ name }) => name === value)?.place ?? (typed.length === 2 && typed.every(Number.isFinite) && typed);
    if (place) dot(pen, toScreen(place), 15, `${ROUTE_COLOUR}50`);
  }
  if (fleet.marks) drawMarks(pen, fleet.marks);
  fleet.status.fleet.forEach((robot, number) => {
    const way = Object.hasOwn(fleet.ways ?? {}, robot.name) ? fleet.ways[robot.name] : [];
    const place = robot.located ? glide(robot) : way[0];
    stroke(pen, (way.length ? [place, ...way.slice(1)] : []).map((point) => toScreen(point)), colourOf(robot, number), 3);
    if (robot.located) drawBelief(pen, shownName(robot), [...place, robot.heading, robot.doubt], colourOf(robot, number));
  });
}

function showAlarm(text) {
  Object.assign(element("alarm"), { textContent: text, hidden: !text });
  document.body.classList.toggle("stale", Boolean(text));
}

function showFleet() {
  const { status, connected, namespace } = fleet;
  document.title = element("title").textContent = namespace === "/" ? "Deliveries" : `Deliveries in ${namespace.slice(1)}`;
  element("summary").textContent = [
    status.exploring && (status.paused ? "exploration paused" : "exploring"),
    `${status.robots.length} of ${status.fleet.length} robots ready`,
  ].filter(Boolean).join(", ");
  showAlarm(connected ? "" : "The server does not answer. Robots stop by themselves, and jobs are kept.");
  const empty = connected && !status.landmarks;
  Object.assign(element("loading"), { hidden: Boolean(data) && !empty, textContent: empty ? "The map is empty. The owner can start exploring." : "Loading the map…" });
  showLists();
  redraw();
}

function fit() {
  fitted = true;
  if (data) focusOn([...state.places, ...spots().map(([, ...place]) => place), ...(data.learnt?.corners ?? [])]);
}

function showMap(map) {
  data = map;
  state.places = data.landmarks.map(({ x, y }) => (x === null ? null : [x, y]));
  if (data.learnt) loadPicture(learntPicture, data.learnt.picture);
  refill("suspects", data.suspects.map(({ label, reason }) => `${label}: ${reason}`), (text) => tag("li", text), "None.");
  if (fitted) fit();
  redraw(true);
}

async function look() {
  try {
    fleet = await ask("state");
    if (fleet.version && fleet.version !== mapVersion) {
      showMap(await ask("map"));
      mapVersion = fleet.version;
    }
    showFleet();
  } catch {
    showAlarm("This page has lost its server, and cannot stop the robots.");
  }
  setTimeout(look, PERIOD);
}

function choose(event) {
  if (!data) return;
  const [robots, places, at] = [fleet.status.fleet, targets(), toWorld(event.offsetX, event.offsetY)];
  const robot = robots[nearest(robots.map(({ name }) => drawn.get(name)), event)];
  const target = places[nearest(places.map(({ place }) => place), event)];
  const point = data.learnt?.pointable ? at.map((part) => part.toFixed(2)).join(",") : "";
  if (robot) showRobot(robot, target);
  else if (target) showPlace(target, closureAt(target.place));
  else if (point || closureAt(at)) showPlace({ name: point, point }, closureAt(at));
  else if (isOwner()) toast("This map has no coordinates. Show the beacons, and tap one to name it.");
}

element("send").onsubmit = (event) => {
  event.preventDefault();
  askForJob(element("from").value.trim(), element("to").value.trim());
};
element("stop").onclick = async () => {
  const { ok, message } = await command("hold");
  toast(ok ? "All robots are stopped." : `The robots were NOT stopped. ${sentence(message)}`, !ok);
};
element("fit").onclick = fit;
element("toast").onclick = () => { element("toast").hidden = true; };
enableComplexSwitch(false);
canvas.addEventListener("wheel", () => { fitted = false; });
canvas.addEventListener("pointermove", (event) => { fitted &&= !event.buttons; });
// The dialog opens at the click that follows a tap, which would otherwise land on the dialog.
enablePanAndZoom((event) => { tapped = event; }, () => {});
canvas.onclick = () => {
  if (tapped) choose(tapped);
  tapped = null;
};
new ResizeObserver(() => fitted && fit()).observe(canvas);
window.onhashchange = checkToken;
setInterval(checkToken, TOKEN_PERIOD);
checkToken();
look();
