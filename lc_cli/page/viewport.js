// Which part of the map the canvas shows, and moving that by mouse or fingers. It works on the `state` of canvas.js.
"use strict";

function toScreen([x, y], view = state.view) {
  return [canvas.clientWidth / 2 + (x - view.x) * view.scale, canvas.clientHeight / 2 - (y - view.y) * view.scale];
}

const isInView = (point) => point && point[0] > 0 && point[1] > 0 && point[0] < canvas.clientWidth && point[1] < canvas.clientHeight;

function toWorld(x, y, view = state.view) {
  return [view.x + (x - canvas.clientWidth / 2) / view.scale, view.y - (y - canvas.clientHeight / 2) / view.scale];
}

function focusOn(places, least = 1) {
  const known = places.filter(Boolean);
  if (!known.length) return;
  const [xs, ys] = [0, 1].map((axis) => known.map((place) => place[axis]).sort((a, b) => a - b));
  const [width, height] = [xs, ys].map((values) => Math.max(values.at(-1) - values[0], least));
  const scale = 0.88 * Math.min(canvas.clientWidth / width, canvas.clientHeight / height);
  state.view = { x: (xs[0] + xs.at(-1)) / 2, y: (ys[0] + ys.at(-1)) / 2, scale };
  redraw(true);
}

function nearest(places, event) {
  let [best, least] = [null, event.pointerType === "touch" ? 26 : 14];
  places.forEach((place, number) => {
    const [x, y] = place ? toScreen(place) : [NaN, NaN];
    const distance = Math.hypot(x - event.offsetX, y - event.offsetY);
    if (distance < least) [best, least] = [number, distance];
  });
  return best;
}

function zoomAround([screenX, screenY], zoom) {
  const [x, y] = toWorld(screenX, screenY);
  state.view = { x: x + (state.view.x - x) / zoom, y: y + (state.view.y - y) / zoom, scale: state.view.scale * zoom };
}

function enablePanAndZoom(onClick, onHover) {
  const fingers = new Map();
  let moved = false;
  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return; // a right-click is no tap
    moved = fingers.size > 0;
    fingers.set(event.pointerId, [event.offsetX, event.offsetY]);
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    const [from, to] = [fingers.get(event.pointerId), [event.offsetX, event.offsetY]];
    if (!from) return onHover(event);
    const gap = (a, b) => Math.max(Math.hypot(a[0] - b[0], a[1] - b[1]), 1);
    moved ||= gap(from, to) > (event.pointerType === "touch" ? 10 : 4);
    if (!moved) return;
    const other = [...fingers].find(([id]) => id !== event.pointerId)?.[1];
    const { x, y, scale } = state.view;
    if (other) zoomAround(other, gap(to, other) / gap(from, other));
    else state.view = { x: x - (to[0] - from[0]) / scale, y: y + (to[1] - from[1]) / scale, scale };
    fingers.set(event.pointerId, to);
    redraw();
  };
  canvas.onpointerup = (event) => { if (fingers.delete(event.pointerId) && !moved) onClick(event); };
  canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
  canvas.onwheel = (event) => {
    event.preventDefault();
    zoomAround([event.offsetX, event.offsetY], Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)));
    redraw();
  };
  new ResizeObserver(() => redraw(true)).observe(canvas);
}
