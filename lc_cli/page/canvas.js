// Drawing the map. Each page sets `data` and defines `drawOverlay`.
// Text from the data only ever reaches textContent or fillText.
"use strict";
const element = (id) => document.getElementById(id);
let data = null;
const HOLE_COLOURS = { obstacle: "#4a4f57", false: "#d62828", unknown: "#f2a007" };
const ROUTE_COLOUR = "#0a9d58";
const DOCK_COLOUR = "#5b4bc4";
const CLOSED_COLOUR = "#d62828";
const SUSPECT_COLOUR = "#b5179e";
const MOST_LABELS = 150;
const LONGEST_LABEL = 28; // characters
const MOST_LIVE_EDGES = 6000;

const canvas = element("map");
const backdrop = document.createElement("canvas"); // the complex, which is slow to draw
const floorPicture = new Image();
const learntPicture = new Image();
const state = { places: [], complex: true, onFloor: false, picked: [], route: [], time: 0, view: { x: 0, y: 0, scale: 1 } };
let labels = []; // of the frame that is being drawn
let labelBoxes = []; // where those of the last frame are
let backdropView = null;
let backdropIsQuick = true;
let settling = 0;
let frame = 0;

const labelOf = (number) => data.landmarks[number].name || data.landmarks[number].id;
const robotColour = (number) => `hsl(${(25 + 137.5 * number) % 360} 85% 38%)`;

function loadPicture(picture, source) {
  Object.assign(picture, { onload: () => redraw(true), src: source });
}

function enableComplexSwitch(shown) {
  element("complex").checked = state.complex = shown;
  element("complex").onchange = (event) => { state.complex = event.target.checked; redraw(true); };
}

function cleared(surface, like = surface) {
  surface.width = Math.max(like.clientWidth * devicePixelRatio, 1);
  surface.height = Math.max(like.clientHeight * devicePixelRatio, 1);
  const pen = surface.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "12px system-ui, sans-serif";
  pen.lineJoin = "round";
  return pen;
}

function trace(pen, points) {
  pen.beginPath();
  for (const point of points) if (point) pen.lineTo(point[0], point[1]);
}

function stroke(pen, points, colour, width) {
  trace(pen, points);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
}

function dot(pen, [x, y], radius, colour) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: colour }).fill();
}

function write(pen, [x, y], text, colour = "#1c2530") {
  Object.assign(pen, { strokeStyle: "white", lineWidth: 3, fillStyle: colour });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

// Of two labels that would overprint, the one of the lower rank moves aside, or is left out.
function label(point, text, rank, colour) {
  labels.push({ point, text: text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text, rank, colour });
}

function drawLabels(pen) {
  const apart = (a, b) => a[0] + a[2] < b[0] || b[0] + b[2] < a[0] || a[1] + a[3] < b[1] || b[1] + b[3] < a[1];
  const inside = ([x, y, width, height]) => x >= 0 && y >= 0 && x + width <= canvas.clientWidth && y + height <= canvas.clientHeight;
  const marks = labels.filter(({ rank }) => rank).map(({ point: [x, y] }) => [x - 7, y - 7, 14, 14]);
  labelBoxes = [];
  for (const { point: [x, y], text, colour } of labels.sort((a, b) => b.rank - a.rank)) {
    const width = pen.measureText(text).width;
    const corners = [[10, -7], [-10 - width, -7], [-width / 2, -24], [-width / 2, 10], [8, -24], [8, 10], [-8 - width, -24], [-8 - width, 10]];
    const box = corners.map(([right, down]) => [x + right, y + down, width, 14])
      .find((one) => inside(one) && [...marks, ...labelBoxes].every((other) => apart(one, other)));
    if (!box) continue;
    labelBoxes.push(box);
    write(pen, [box[0], box[1] + 11], text, colour);
  }
  labels = [];
}

function labelLandmarks() {
  const shown = [...state.places.keys()].filter((number) => state.places[number] && (state.complex || data.landmarks[number].name));
  const inView = shown.filter((number) => isInView(toScreen(state.places[number])));
  for (const number of inView.length > MOST_LABELS ? [] : inView) {
    const { name, id } = data.landmarks[number];
    label(toScreen(state.places[number]), name || id.slice(-5), name ? 1 : 0, name ? undefined : "#55616e");
  }
}

function drawFloor(pen) {
  const { origin, resolution } = data.floor;
  pen.save();
  pen.translate(...toScreen(origin));
  pen.scale(resolution * state.view.scale, -resolution * state.view.scale);
  pen.rotate(origin[2]);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(floorPicture, 0, 0);
  pen.restore();
}

function drawLearnt(pen) {
  pen.save();
  pen.translate(...toScreen([0, 0]));
  pen.scale(state.view.scale, -state.view.scale);
  pen.transform(...data.learnt.transform);
  pen.imageSmoothingEnabled = !data.learnt.planned;
  pen.drawImage(learntPicture, 0, 0);
  pen.restore();
}

function drawScale(pen) {
  const most = 130 / state.view.scale;
  const metres = [5, 2, 1].map((digit) => digit * 10 ** Math.floor(Math.log10(most))).find((length) => length <= most);
  const [left, right, y] = [14, 14 + metres * state.view.scale, canvas.clientHeight - 14];
  stroke(pen, [[left, y - 6], [left, y], [right, y], [right, y - 6]], "#1c2530", 2);
  write(pen, [left + 8, y - 6], `${+metres.toPrecision(1)} m`);
}

function drawBackdrop() {
  const floorless = !data.learnt && !state.onFloor; // then the triangles stand in for the floor
  const pen = cleared(backdrop, canvas);
  const points = state.places.map((place) => place && toScreen(place));
  const inView = points.map(isInView);
  const shown = [...points.keys()].filter((number) => inView[number]);
  const crowded = shown.length > MOST_LABELS;
  if (state.onFloor && floorPicture.complete) drawFloor(pen);
  if (!state.onFloor && data.learnt && learntPicture.complete) drawLearnt(pen);
  pen.fillStyle = `rgba(50, 120, 220, ${data.learnt ? 0.012 : data.triangles.length > 500 ? 0.025 : 0.08})`;
  for (const corners of shown.length > 2000 || !(state.complex || floorless) ? [] : data.triangles) {
    if (!corners.some((number) => inView[number])) continue;
    trace(pen, corners.map((number) => points[number]));
    pen.fill();
  }
  let edges = 0;
  for (const a of state.complex ? shown : []) {
    for (const b of data.neighbours.slice(data.starts[a], data.starts[a + 1])) {
      if (!points[b] || (inView[b] && b < a)) continue;
      stroke(pen, [points[a], points[b]], `rgba(40, 90, 170, ${crowded || data.learnt ? 0.15 : 0.45})`, 1 / devicePixelRatio);
      edges += 1;
    }
  }
  for (const { cycle, kind } of state.complex ? data.holes : []) {
    stroke(pen, [...cycle, cycle[0]].map((number) => points[number]), HOLE_COLOURS[kind], 3);
  }
  for (const number of shown) {
    if (state.complex || data.landmarks[number].name) dot(pen, points[number], crowded ? 1.8 : 4.5, "#14306b");
  }
  for (const { landmark } of state.complex ? data.suspects : []) if (inView[landmark]) dot(pen, points[landmark], 5.5, SUSPECT_COLOUR);
  backdropView = { ...state.view };
  backdropIsQuick = edges < MOST_LIVE_EDGES;
}

function drawRobot(pen, name, [x, y, heading], colour) {
  const here = toScreen([x, y]);
  dot(pen, here, 7, colour);
  if (heading !== null) stroke(pen, [here, [here[0] + 12 * Math.cos(heading), here[1] - 12 * Math.sin(heading)]], "black", 2);
  label(here, name, 3, colour);
}

function drawBelief(pen, name, [x, y, heading, doubt], colour) {
  pen.globalAlpha = heading === null ? 0.08 : 0.25;
  dot(pen, toScreen([x, y]), doubt * state.view.scale, colour);
  pen.globalAlpha = 1;
  drawRobot(pen, name, [x, y, heading], colour);
}

function drawMarks(pen, { spots, details, closed, obstacles = [] }) {
  for (const place of obstacles) dot(pen, toScreen(place), Math.max(0.1 * state.view.scale, 2), "#d9801a");
  for (const { discs } of closed) {
    pen.beginPath();
    for (const [x, y, radius] of discs) {
      pen.moveTo(...toScreen([x, y]));
      pen.arc(...toScreen([x, y]), radius * state.view.scale, 0, 2 * Math.PI);
    }
    Object.assign(pen, { fillStyle: `${CLOSED_COLOUR}50` }).fill();
    if (discs.length) label(toScreen(discs[0]), "closed", 0, CLOSED_COLOUR);
  }
  spots.forEach(([name, ...place], number) => {
    const [[x, y], { dock, home_of: home }] = [toScreen(place), details[number]];
    Object.assign(pen, { fillStyle: dock || home ? DOCK_COLOUR : ROUTE_COLOUR }).fillRect(x - 6, y - 6, 12, 12);
    if (home && !dock) Object.assign(pen, { fillStyle: "white" }).fillRect(x - 3, y - 3, 6, 6);
    label([x, y], name, 4);
  });
}

function draw() {
  frame = 0;
  if (!data) return;
  const moved = backdropView && ["x", "y", "scale"].some((key) => backdropView[key] !== state.view[key]);
  if (!backdropView || (moved && backdropIsQuick)) drawBackdrop();
  else if (moved) {
    // While a large map moves, its last picture is stretched; it is drawn afresh once it rests.
    clearTimeout(settling);
    settling = setTimeout(() => redraw(true), 200);
  }
  const pen = cleared(canvas);
  const zoom = state.view.scale / backdropView.scale;
  pen.drawImage(backdrop, ...toScreen(toWorld(0, 0, backdropView)), canvas.clientWidth * zoom, canvas.clientHeight * zoom);
  drawOverlay(pen);
  labelLandmarks();
  drawLabels(pen);
  if (state.onFloor || data.learnt?.metres) drawScale(pen);
}

function redraw(afresh = false) {
  if (afresh) backdropView = null;
  frame ||= requestAnimationFrame(draw);
}
