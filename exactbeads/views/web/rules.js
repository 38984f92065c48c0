// The exact part of the game. A release is {thread, tick} with a whole tick, and releases come in order of time.
// game_rules.py lists the blocked differences; only sums and comparisons of safe integers decide anything here.

import { data } from "./data.js";
import { firstWhere } from "./search.js";

const MAX_WORK = 5e6; // releases × ranges × raises, so that scoring never stalls the game

/** The first blocked range that has not ended by `tick`, as the ticks [first, last], for a release on `thread`. */
function nextBlock(earlier, thread, tick) {
  const ranges = data.rules.blocked[earlier.thread][thread];
  const range = ranges[firstWhere(ranges.length, (k) => ranges[k][1] >= tick - earlier.tick)];
  return range ? [earlier.tick + range[0], earlier.tick + range[1]] : [Infinity, Infinity];
}

export function clashesWith(releases, { thread, tick }) {
  return releases.filter((earlier) => nextBlock(earlier, thread, tick)[0] <= tick);
}

/** The first safe tick from `start` on, and the first blocked one after it. */
export function safeWindow(releases, thread, start) {
  for (let from = start; ; ) {
    let [until, free] = [Infinity, from];
    for (const earlier of releases) {
      const [first, last] = nextBlock(earlier, thread, free);
      if (first <= free) free = last + 1;
      until = Math.min(until, first);
    }
    if (free === from) return { from, until };
    from = free;
  }
}

/** A cycle at least this long that may suit: the given one, if every repeat is safe. */
function raisedCycle(releases, lanes, cycle) {
  for (const earlier of releases) {
    for (const [thread, ticks] of lanes.entries()) {
      for (const [first, last] of ticks.length ? data.rules.blocked[earlier.thread][thread] : []) {
        const [low, high] = [earlier.tick + first, earlier.tick + last];
        for (let turns = Math.max(1, Math.floor(low / cycle) - 1); turns * cycle <= high; turns++) {
          const tick = ticks[firstWhere(ticks.length, (k) => ticks[k] + turns * cycle >= low)];
          if (tick + turns * cycle <= high) return Number(BigInt(high - tick) / BigInt(turns)) + 1;
        }
      }
    }
  }
  return cycle;
}

export const ticksByThread = (releases) =>
  data.names.map((_, thread) => releases.filter((release) => release.thread === thread).map(({ tick }) => tick));

/** A cycle with which the releases can repeat for ever: the least from their span up, unless that is slow to find. */
export function safeCycle(releases) {
  const [lanes, span] = [ticksByThread(releases), releases.at(-1).tick];
  const ownWidths = releases.map(({ thread }) => data.rules.blocked[thread][thread][0][1] + 1);
  let cycle = ownWidths.reduce((most, width) => Math.max(most, width), span);
  const ranges = data.rules.blocked.flat(2);
  for (let work = 0; work < MAX_WORK; work += releases.length * ranges.length) {
    const raised = raisedCycle(releases, lanes, cycle);
    if (raised === cycle) return cycle;
    cycle = raised;
  }
  // Waiting until every bead has left is always safe.
  return span + 1 + ranges.reduce((most, range) => Math.max(most, range[1]), 0);
}

/** So many ticks as a decimal, or as a fraction if the tick has no decimal. */
export function exactText(ticks) {
  const { top, bottom, places } = data.rules.exactTick;
  const scaled = String(BigInt(ticks) * BigInt(top));
  if (bottom !== "1") return `${scaled}/${bottom}`;
  const digits = scaled.padStart(places + 1, "0");
  return places ? `${digits.slice(0, -places)}.${digits.slice(-places)}`.replace(/\.?0*$/, "") : digits;
}
