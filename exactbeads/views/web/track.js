// Where a bead is at each age, in floats, on every leg of its thread and in every coordinate.

import { data, floatsOf } from "./data.js";
import { firstWhere } from "./search.js";

class Track {
  constructor({ times, points }) {
    this.times = floatsOf(times);
    this.points = floatsOf(points);
    this.dimension = data.route.dimension;
    this.legs = this.times.length - 1;
    this.duration = this.times[this.legs];
  }

  legAt(age) {
    return firstWhere(this.legs - 1, (leg) => this.times[leg + 1] > age);
  }

  at(age) {
    const { times, points, dimension } = this;
    const leg = this.legAt(age);
    const share = (age - times[leg]) / (times[leg + 1] - times[leg] || 1);
    const place = [];
    for (let k = leg * dimension; place.length < dimension; k++) {
      place.push(points[k] + share * (points[k + dimension] - points[k]));
    }
    return place;
  }
}

export const tracks = (data.route?.tracks ?? []).map((packed) => new Track(packed));

export function distance(here, there) {
  let square = 0;
  for (let k = 0; k < here.length; k++) square += (here[k] - there[k]) ** 2;
  return Math.sqrt(square);
}

/** The moments from `start` to `end` at which either bead turns, in order. */
function turningTimes(beads, start, end) {
  const turns = beads.flatMap(({ thread, release }) => Array.from(tracks[thread].times, (age) => age + release));
  return Float64Array.from([start, end, ...turns.filter((time) => time > start && time < end)]).sort();
}

/** When two beads are deepest in their first collision, or else closest: {time, places, distance}, or null. */
export function encounter(beads) {
  const start = Math.max(...beads.map((bead) => bead.release));
  const end = Math.min(...beads.map((bead) => bead.release + tracks[bead.thread].duration));
  if (end < start) return null;
  const placesAt = (time) => beads.map((bead) => tracks[bead.thread].at(time - bead.release));
  const apartAt = (time) => placesAt(time).reduce((here, there) => here.map((x, k) => x - there[k]));
  const times = turningTimes(beads, start, end);
  let best = { time: start, distance: distance(...placesAt(start)) };
  for (let k = 1; k < times.length; k++) {
    if (times[k] === times[k - 1]) continue;
    const [before, after] = [apartAt(times[k - 1]), apartAt(times[k])];
    const closing = before.reduce((sum, x, axis) => sum + x * (x - after[axis]), 0);
    const share = Math.min(1, Math.max(0, closing / distance(before, after) ** 2 || 0));
    const time = times[k - 1] + share * (times[k] - times[k - 1]);
    const apart = distance(...placesAt(time));
    if (apart < best.distance * (1 - 1e-9)) best = { time, distance: apart };
    else if (best.distance < data.route.separation * (1 - 1e-9)) break;
  }
  return { ...best, places: placesAt(best.time) };
}
