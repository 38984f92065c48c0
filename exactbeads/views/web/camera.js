// From the route's coordinates to pixels. There is no perspective, so a bead has one size wherever it is.

import { data } from "./data.js";
import { tracks } from "./track.js";

const MARGIN = 26;
const MAX_ZOOM = 1e5;
const SKETCH_GRAIN = 1 / 200; // of the route's size

/** The vertices that are enough to frame a track, and to draw it while it turns. */
function sketchOf({ points, dimension, legs }, grain) {
  const kept = [0];
  for (let k = 1; k <= legs; k++) {
    const moved = (axis) => Math.abs(points[k * dimension + axis] - points[kept.at(-1) * dimension + axis]) > grain;
    if (k === legs || data.route.axes.some(moved)) kept.push(k);
  }
  return kept;
}

export class Camera {
  constructor() {
    this.solid = data.route.axes.length === 3;
    this.sketches = tracks.map((track) => Array.from(track.times.keys()));
    const directions = data.route.axes.map((_, axis) => [0, 1, 2].map((other) => Number(other === axis)));
    this.box = directions.map((direction) => this.extent(direction));
    const size = Math.max(...this.box.map(([low, high]) => high - low));
    this.sketches = tracks.map((track) => sketchOf(track, size * SKETCH_GRAIN));
    this.reset();
  }

  reset() {
    [this.azimuth, this.elevation] = this.solid ? data.route.view : [0, 90];
    this.zoom = 1;
    this.shift = [0, 0];
    this.turn(0, 0);
  }

  /** How far the point that starts at `offset` lies along a direction of the drawn coordinates. */
  along(direction, coordinates, offset = 0) {
    const { axes } = data.route;
    let sum = 0;
    for (let k = 0; k < axes.length; k++) sum += direction[k] * coordinates[offset + axes[k]];
    return sum;
  }

  extent(direction) {
    let [low, high] = [Infinity, -Infinity];
    for (const [thread, { points, dimension }] of tracks.entries()) {
      for (const vertex of this.sketches[thread]) {
        const value = this.along(direction, points, vertex * dimension);
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
    }
    return [low, high];
  }

  turn(across, up) {
    this.azimuth += across;
    this.elevation = Math.min(90, Math.max(0, this.elevation + up));
    const [a, e] = [this.azimuth, this.elevation].map((degrees) => (degrees * Math.PI) / 180);
    this.right = [Math.cos(a), -Math.sin(a), 0];
    this.up = [Math.sin(a) * Math.sin(e), Math.cos(a) * Math.sin(e), Math.cos(e)];
    this.toward = [-Math.sin(a) * Math.cos(e), -Math.cos(a) * Math.cos(e), Math.sin(e)];
    this.floor = this.solid ? this.box[2][0] - data.route.separation / 2 : 0;
    this.upOnFloor = [this.up[0], this.up[1], 0];
    const [low, high] = this.extent(this.up);
    const shadow = this.solid ? this.extent(this.upOnFloor)[0] + this.floor * this.up[2] : low;
    this.frame = [this.extent(this.right), [Math.min(low, shadow), high]];
  }

  pan(right, down) {
    this.shift = [this.shift[0] - right / this.scale, this.shift[1] + down / this.scale];
  }

  zoomBy(factor) {
    this.zoom = Math.min(MAX_ZOOM, Math.max(1, this.zoom * factor));
    if (this.zoom === 1) this.shift = [0, 0];
  }

  lookAt(place) {
    const middle = this.frame.map(([low, high]) => (low + high) / 2);
    this.shift = [this.along(this.right, place) - middle[0], this.along(this.up, place) - middle[1]];
  }

  fit(width, height) {
    const fits = [width, height].map((room, k) => {
      return Math.max(1, room - 2 * MARGIN) / (this.frame[k][1] - this.frame[k][0] + data.route.separation);
    });
    Object.assign(this, { width, height, scale: Math.min(...fits) * this.zoom });
    this.centre = this.frame.map(([low, high], k) => (low + high) / 2 + this.shift[k]);
    this.radius = (this.scale * data.route.separation) / 2;
  }

  x(coordinates, offset = 0) {
    return this.width / 2 + this.scale * (this.along(this.right, coordinates, offset) - this.centre[0]);
  }

  y(coordinates, offset = 0, onFloor = false) {
    const height = onFloor
      ? this.along(this.upOnFloor, coordinates, offset) + this.floor * this.up[2]
      : this.along(this.up, coordinates, offset);
    return this.height / 2 - this.scale * (height - this.centre[1]);
  }

  pixel(place, onFloor = false) {
    return [this.x(place), this.y(place, 0, onFloor)];
  }
}
