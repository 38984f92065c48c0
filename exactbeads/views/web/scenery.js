// The still layer under the beads: the route, the places behind each forbidden interval, and a scale.

import { data, roundStep, scaledText } from "./data.js";
import { circle, colours, strokeLine } from "./dom.js";
import { tracks } from "./track.js";

const MAX_NUMBERED_BANDS = 12;
const MAX_STRETCHES = 400;
const [FINE_GRAIN, ROUGH_GRAIN] = [1.5, 8]; // pixels

/** Strokes a track between two ages, leaving out what is off the canvas or too fine to see. */
function trace(pen, camera, [thread, start, end], rough, onFloor = false) {
  const [track, grain] = [tracks[thread], rough ? ROUGH_GRAIN : FINE_GRAIN];
  const side = (x, y) =>
    (x < -20) | ((x > camera.width + 20) << 1) | ((y < -20) << 2) | ((y > camera.height + 20) << 3);
  let [lastX, lastY] = camera.pixel(track.at(start), onFloor);
  let segments = 0;
  const reach = (x, y) => {
    if (side(x, y) & side(lastX, lastY)) pen.moveTo(x, y);
    else pen.lineTo(x, y);
    [lastX, lastY] = [x, y];
    // Rasterising one huge path takes far longer than many short ones.
    if (++segments % 200) return;
    pen.stroke();
    pen.beginPath();
    pen.moveTo(x, y);
  };
  pen.beginPath();
  pen.moveTo(lastX, lastY);
  const [first, last] = [track.legAt(start) + 1, track.legAt(end)];
  const sketch = rough && camera.zoom < 3 && camera.sketches[thread].filter((k) => first <= k && k <= last);
  for (let step = 0; step < (sketch ? sketch.length : last - first + 1); step++) {
    const k = sketch ? sketch[step] : first + step;
    const x = camera.x(track.points, k * track.dimension);
    const y = camera.y(track.points, k * track.dimension, onFloor);
    if (Math.abs(x - lastX) + Math.abs(y - lastY) > grain) reach(x, y);
  }
  reach(...camera.pixel(track.at(end), onFloor));
  pen.stroke();
}

function drawPosts(pen, camera, track) {
  for (let post = 0; post < 60; post++) {
    const place = track.at((post * track.duration) / 60);
    strokeLine(pen, camera.pixel(place), camera.pixel(place, true));
  }
}

/** Where a tag for this pixel is farthest from the route, from other labels and from the canvas's edge. */
function clearestSpot(camera, [x, y], taken) {
  const reach = Math.min(camera.radius, 60) + 24;
  const spots = Array.from({ length: 13 }, (_, k) => [x + reach * Math.cos(k / 2), y + reach * Math.sin(k / 2)]);
  const rooms = spots.map(([u, v]) =>
    taken.reduce(
      (room, [a, b]) => Math.min(room, Math.hypot(u - a, v - b)),
      Math.min(u, v, camera.width - u, camera.height - v),
    ),
  );
  return spots[rooms.indexOf(Math.max(...rooms))];
}

function drawContacts(pen, camera, band, picked, taken) {
  for (const { places } of picked ? band.contacts : []) {
    Object.assign(pen, { strokeStyle: colours.ink, lineWidth: 1.5 });
    for (const place of places) {
      circle(pen, ...camera.pixel(place), Math.max(camera.radius, 4));
      pen.stroke();
    }
  }
  if (!band.contacts.length) return;
  const [x, y] = camera.pixel(band.contacts.at(-1).places[0]);
  const tag = clearestSpot(camera, [x, y], taken);
  taken.push(tag);
  Object.assign(pen, { strokeStyle: band.colour, fillStyle: band.colour, lineWidth: 1.5 });
  strokeLine(pen, [x, y], tag);
  pen.fillRect(tag[0] - 9, tag[1] - 8, 18, 16);
  Object.assign(pen, { fillStyle: "#000", textAlign: "center", textBaseline: "middle" });
  pen.fillText(band.number, tag[0], tag[1] + 0.5);
}

/** Returns where it put the name. */
function drawName(pen, camera, thread) {
  const [x, y] = camera.pixel(tracks[thread].at(0));
  const name = tracks.length > 1 ? data.names[thread] : "start";
  const half = pen.measureText(name).width / 2;
  const clear = Math.max(camera.radius, 17) + 10;
  const at = [Math.max(half, Math.min(camera.width - half, x)), y + clear < camera.height - 8 ? y + clear : y - clear];
  if (x < 0 || x > camera.width) return at;
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineWidth: 4 });
  Object.assign(pen, { strokeStyle: colours.card, fillStyle: colours.ink });
  pen.strokeText(name, ...at);
  pen.fillText(name, ...at);
  return at;
}

function drawScale(pen, camera) {
  const length = roundStep(90 / camera.scale);
  const y = camera.height - 4;
  Object.assign(pen, { strokeStyle: colours.soft, fillStyle: colours.soft, lineWidth: 1.5 });
  Object.assign(pen, { textAlign: "left", textBaseline: "bottom" });
  strokeLine(pen, [2, y], [2 + length * camera.scale, y]);
  pen.fillText(scaledText(length, data.route.lengthExponent, 1), 2, y - 3);
}

/** `rough` is for while the view moves. */
export function drawScenery(pen, camera, picked, rough) {
  const wholes = tracks.map((track, thread) => [thread, 0, track.duration]);
  for (const whole of camera.solid ? wholes : []) {
    Object.assign(pen, { strokeStyle: colours.line, lineWidth: 1 });
    drawPosts(pen, camera, tracks[whole[0]]);
    trace(pen, camera, whole, rough, true);
  }
  const bands = picked ? [picked] : data.bands;
  const stretches = bands.flatMap((band) => band.stretches.map((stretch) => [band.colour, stretch]));
  for (const [colour, stretch] of stretches.slice(0, MAX_STRETCHES)) {
    Object.assign(pen, { strokeStyle: colour, lineWidth: picked ? 10 : 7 });
    trace(pen, camera, stretch, rough);
  }
  Object.assign(pen, { strokeStyle: colours.route, lineWidth: 1.5 });
  for (const whole of wholes) trace(pen, camera, whole, rough);
  const taken = tracks.flatMap((track, thread) => [
    drawName(pen, camera, thread),
    ...Array.from({ length: 150 }, (_, k) => camera.pixel(track.at((k * track.duration) / 149))),
  ]);
  for (const band of bands.slice(0, MAX_NUMBERED_BANDS)) drawContacts(pen, camera, band, picked, taken);
  drawScale(pen, camera);
}
