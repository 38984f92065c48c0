// The beads of a schedule at one moment, and which of them nearly touch.

import { data } from "./data.js";
import { distance, tracks } from "./track.js";

// In separations. Neighbours in a train ride close all the way, so they light up only when all but touching.
const NEAR = 1.25;
const NEAR_FOR_NEIGHBOURS = 1.01;

/** The beads under way, youngest first, and how many have been released. Each release repeats every `cycle`. */
export function trafficAt({ lanes, cycle }, time) {
  const beads = [];
  let released = 0;
  lanes.forEach((releases, thread) => {
    const ages = [];
    for (const release of releases) {
      const oldest = time - release;
      if (oldest < 0) continue;
      const repeats = cycle ? Math.floor(oldest / cycle) : 0;
      released += repeats + 1;
      for (let k = repeats; k >= 0 && oldest - k * cycle < data.durations[thread]; k--) ages.push(oldest - k * cycle);
    }
    Float64Array.from(ages)
      .sort()
      .forEach((age, rank) => {
        beads.push({ thread, age, rank, place: tracks[thread]?.at(age), glow: 0 });
      });
  });
  return { beads, released };
}

/** Sets each bead's `glow`, from 0 (clear of all others) to 1 (touching). */
export function markNearMisses(beads) {
  const { separation, axes } = data.route;
  // Sweeping along a slant keeps rows of beads that follow an axis from all tying.
  const slant = axes.length > 1 ? [0.83, 0.55] : [1, 0];
  for (const bead of beads) bead.along = slant[0] * bead.place[axes[0]] + slant[1] * bead.place[axes[1] ?? 0];
  const swept = beads.toSorted((a, b) => a.along - b.along);
  swept.forEach((bead, index) => {
    for (let k = index + 1; k < swept.length && swept[k].along - bead.along < NEAR * separation; k++) {
      const other = swept[k];
      const limit = bead.thread === other.thread && Math.abs(bead.rank - other.rank) === 1 ? NEAR_FOR_NEIGHBOURS : NEAR;
      const glow = Math.min(1, (limit - distance(bead.place, other.place) / separation) / (limit - 1));
      if (glow > bead.glow) bead.glow = glow;
      if (glow > other.glow) other.glow = glow;
    }
  });
}
