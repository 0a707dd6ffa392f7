// The panels beside the map, and what they do to it.
const MOST_ITEMS = 200;
const TRAIL = 60;

data = JSON.parse(element("data").textContent);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function drawRobots(pen) {
  data.floor.tracks.forEach(([name, poses], number) => {
    const now = Math.min(state.time, poses.length - 1);
    stroke(pen, poses.slice(Math.max(now - TRAIL, 0), now + 1).map((pose) => toScreen(pose)), robotColour(number), 2);
    drawRobot(pen, name, poses[now], robotColour(number));
  });
}

function drawOverlay(pen) {
  stroke(pen, routePlaces(state.onFloor).filter(Boolean).map((place) => toScreen(place)), ROUTE_COLOUR, 5);
  for (const target of state.picked) {
    const { name, landmark, place } = target;
    const here = placeOf(target) && toScreen(placeOf(target));
    if (here) dot(pen, here, 8, ROUTE_COLOUR);
    if (here && (state.onFloor || !(place || data.landmarks[landmark].name))) label(here, name, 2);
  }
  if (state.onFloor) return drawRobots(pen);
  drawMarks(pen, data.marks);
  data.learnt?.robots.forEach(([name, ...belief], number) => drawBelief(pen, name, belief, robotColour(number)));
}

function fillList(id, items, ifEmpty = "") {
  const more = items.length > MOST_ITEMS ? [{ text: `and ${items.length - MOST_ITEMS} more` }] : [];
  const shown = items.length || !ifEmpty ? [...items.slice(0, MOST_ITEMS), ...more] : [{ text: ifEmpty }];
  element(id).replaceChildren(...shown.map(({ text, action, colour }) => {
    const item = document.createElement("li");
    const button = item.appendChild(document.createElement("button"));
    Object.assign(button, { textContent: text, onclick: action, disabled: !action });
    button.style.borderLeftColor = colour || "";
    return item;
  }));
}

function show(numbers) {
  focusOn(numbers.map((number) => state.places[number]), 10);
}

function cheapestRoute(start, goal) {
  const [costs, previous, open] = [new Map([[start, 0]]), new Map(), new Set([start])];
  while (open.size) {
    let here = null;
    for (const number of open) if (here === null || costs.get(number) < costs.get(here)) here = number;
    if (here === goal) break;
    open.delete(here);
    for (let edge = data.starts[here]; edge < data.starts[here + 1]; edge++) {
      const [next, cost] = [data.neighbours[edge], costs.get(here) + data.costs[edge]];
      if (cost >= (costs.get(next) ?? Infinity)) continue;
      costs.set(next, cost);
      previous.set(next, here);
      open.add(next);
    }
  }
  const route = costs.has(goal) ? [goal] : [];
  while (previous.has(route[0])) route.unshift(previous.get(route[0]));
  return route;
}

// What can be searched for and picked: each spot with the landmark beside it, and then each landmark.
function destinations() {
  const numbers = new Map(data.landmarks.map(({ id }, number) => [id, number]));
  const spots = data.marks.spots.map(([name, ...place], number) => ({ name, id: "", place, landmark: numbers.get(data.marks.details[number].beside) }));
  return [...spots, ...data.landmarks.map(({ id }, landmark) => ({ name: labelOf(landmark), id, landmark }))];
}

const placeOf = ({ place, landmark }) => (place && !state.onFloor ? place : state.places[landmark]);

// A route from a spot begins at the spot, and not at the landmark beside it, unless that is needed as a corner.
function routePlaces(onFloor) {
  const places = state.route.map((number) => (onFloor ? data.floor.places[data.landmarks[number].id] : [data.landmarks[number].x, data.landmarks[number].y]));
  if (onFloor || !places.length) return places;
  const [from, to] = state.picked.map(({ place }) => (place ? [place] : []));
  const cut = places.length > 2 ? places.slice(from.length, places.length - to.length) : places;
  return [...from, ...cut, ...to];
}

function routeLength() {
  const places = data.learnt?.metres ? routePlaces(false) : data.floor ? routePlaces(true) : [null];
  if (!places.every(Boolean)) return `${counted(state.route.length - 1, "hop")} (this map has no metres)`;
  const metres = places.slice(1).reduce((sum, [x, y], before) => sum + Math.hypot(x - places[before][0], y - places[before][1]), 0);
  return `About ${metres.toFixed(1)} m, in ${counted(state.route.length - 1, "hop")},`;
}

function pick(target) {
  state.picked = !target ? [] : state.picked.length === 1 ? [state.picked[0], target] : [target];
  const ends = state.picked.map(({ landmark }) => landmark);
  state.route = ends.length === 2 && !ends.includes(undefined) ? cheapestRoute(...ends) : [];
  const [from, to] = state.picked.map(({ name }) => name);
  const found = state.route.length ? routeLength() : "No path";
  element("route-note").textContent = to ? `${found} from ${from} to ${to}` : from ? `From ${from} to …` : "Click two spots or landmarks.";
  fillList("route", state.route.map((step) => ({ text: labelOf(step), action: () => show([step]), colour: ROUTE_COLOUR })));
  redraw();
}

function search(text) {
  const wanted = text.trim().toLowerCase();
  const digits = wanted.replace(/[:. -]/g, "");
  const matches = ({ name, id }) => name.toLowerCase().includes(wanted) || (digits && id.replaceAll(":", "").includes(digits));
  const choose = (target) => () => {
    pick(target);
    focusOn([...state.picked.map(placeOf), ...state.route.map((number) => state.places[number])], 10);
  };
  const found = wanted ? destinations().filter(matches) : [];
  fillList("matches", found.map((target) => ({ text: target.name, action: choose(target) })), wanted && "No match");
}

function drawGrowth() {
  const chart = element("growth");
  const pen = cleared(chart);
  const [width, height, last] = [chart.clientWidth, chart.clientHeight - 20, data.growth.at(-1)];
  ["landmarks", "edges", "triangles"].forEach((name, series) => {
    const colour = ["#14306b", "#2a9d8f", "#e76f51"][series];
    const share = (row, column) => row[column] / Math.max(last[column], 1);
    stroke(pen, data.growth.map((row) => [share(row, 0) * width, height - share(row, series + 1) * (height - 4)]), colour, 2);
    Object.assign(pen, { fillStyle: colour, textAlign: "right" });
    pen.fillText(`${name}: 0 to ${last[series + 1].toLocaleString("en")}`, width, height - 40 + 15 * series);
  });
  stroke(pen, [[0, 0], [0, height], [width, height]], "#98a2ad", 1);
  pen.fillStyle = "#55616e";
  pen.fillText(counted(last[0], "observation"), width, height + 15);
}

function setTime(time) {
  element("time").value = state.time = time;
  element("tick").textContent = `tick ${time * data.floor.stride}`;
  redraw();
}

function enablePlayer() {
  const end = data.floor.tracks.reduce((most, [, poses]) => Math.max(most, poses.length - 1), 0);
  let playing = 0;
  const toggle = () => {
    clearInterval(playing);
    if (!playing && state.time === end) setTime(0);
    playing = playing ? 0 : setInterval(() => (state.time < end ? setTime(state.time + 1) : toggle()), 30);
    element("play").textContent = playing ? "Pause" : "Play";
  };
  element("play").onclick = toggle;
  Object.assign(element("time"), { max: end, oninput: (event) => setTime(Number(event.target.value)) });
  setTime(0);
}

function arrange(onFloor) {
  state.onFloor = element("on-floor").checked = onFloor;
  state.places = data.landmarks.map(({ id, x, y }) => (onFloor ? data.floor.places[id] : [x, y]));
  element("player").hidden = !(onFloor && data.floor.tracks.length);
  focusOn(onFloor ? data.floor.corners : [...state.places, ...(data.learnt?.corners ?? [])]);
}

document.title = element("title").textContent = data.title;
element("summary").textContent = [
  ...["landmark", "edge", "triangle"].map((noun, size) => counted(data.size[size], noun)),
  counted(data.pieces, "piece"),
  counted(data.holes.length, "hole"),
  ...(data.learnt ? [`places on ${data.learnt.area} m²`] : []),
].join(", ");
fillList("holes", data.holes.map(({ cycle, kind }) => (
  { text: `${kind}: ${counted(cycle.length, "landmark")}, at ${labelOf(cycle[0])}`, action: () => show(cycle), colour: HOLE_COLOURS[kind] }
)), "None");
fillList("suspects", data.suspects.map(({ label, landmark, reason }) => (
  { text: `${label}: ${reason}`, action: landmark === null ? null : () => show([landmark]), colour: SUSPECT_COLOUR }
)), "None");
element("search").oninput = (event) => search(event.target.value);
element("search").onkeydown = (event) => { if (event.key === "Enter") element("matches").querySelector("button")?.click(); };
enableComplexSwitch(!data.learnt?.planned); // it would only hide a plan
element("fit").onclick = () => arrange(state.onFloor);
element("on-floor").onchange = (event) => arrange(event.target.checked);
enablePanAndZoom((event) => pick(destinations()[nearest(destinations().map(placeOf), event)]), (event) => {
  const { name, id, observations } = data.landmarks[nearest(state.places, event)] ?? {};
  canvas.title = id ? `${name} ${id}: ${counted(observations, "observation")}`.trim() : "";
});
if (data.learnt) loadPicture(learntPicture, data.learnt.picture);
if (data.floor) {
  element("floor-switch").hidden = false;
  loadPicture(floorPicture, data.floor.picture);
  enablePlayer();
}
arrange(Boolean(data.floor));
drawGrowth();
