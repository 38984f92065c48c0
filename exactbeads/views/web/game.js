// The player's releases, and what comes of them. The first is at time 0, and a clash ends the run.

import { data } from "./data.js";
import { clashesWith, exactText, safeCycle, safeWindow, ticksByThread } from "./rules.js";
import { encounter, tracks } from "./track.js";

const { rules } = data;
const MAX_CLASHES_TRACED = 8;

export const timeOfTick = (tick) => tick * rules.tick;

/** The rules have already said that these two collide. Floats only find the moment to show. */
function crashOf(pair) {
  const [earlier, later] = pair.map(({ thread, tick }) => ({ thread, release: timeOfTick(tick) }));
  const meetings = [[earlier, later]];
  if (rules.lap) meetings.push([later, { ...earlier, release: earlier.release + rules.lap }]);
  const found = tracks.length ? meetings.map(encounter).filter(Boolean) : [];
  const hit = found.find((meeting) => meeting.distance < data.route.separation);
  return { pair, time: later.release, places: [], ...(hit ?? found.sort((a, b) => a.distance - b.distance)[0]) };
}

export class Game {
  constructor() {
    this.keep([]);
  }

  keep(releases, crash = null) {
    this.releases = releases;
    this.crash = crash;
    this.safe = crash ? releases.slice(0, -1) : releases;
    this.cycle = this.safe.length && data.target.measure === "mean gap" ? safeCycle(this.safe) : null;
    this.schedule = { lanes: ticksByThread(releases).map((ticks) => ticks.map(timeOfTick)), cycle: rules.lap };
  }

  get lastTick() {
    return this.releases.at(-1)?.tick ?? 0;
  }

  /** When a bead sent at this time leaves. */
  tickAt(time) {
    const ticks = time / rules.tick;
    return Math.max(this.lastTick, rules.waitsForTick ? Math.ceil(ticks * (1 - 1e-14)) : Math.round(ticks));
  }

  accepts(tick) {
    return !this.crash && tick <= rules.lastTick && this.releases.length !== rules.mostBeads;
  }

  window(thread, time) {
    return safeWindow(this.releases, thread, this.tickAt(time));
  }

  send(thread, tick) {
    const release = { thread, tick, number: this.schedule.lanes[thread].length };
    const clashes = clashesWith(this.releases, release).slice(-MAX_CLASHES_TRACED);
    const [first] = clashes.map((earlier) => crashOf([earlier, release])).sort((a, b) => a.time - b.time);
    this.keep([...this.releases, release], first);
  }

  /** Of the beads that do not collide, in the measure of the optimum; null until there is one. */
  get score() {
    const count = this.safe.length;
    if (data.target.measure === "count") return count;
    if (data.target.measure === "span") return count === rules.mostBeads ? timeOfTick(this.lastTick) : null;
    return count ? timeOfTick(this.cycle) / count : null;
  }

  /** The score as a share of the solver's; null if the two cannot be compared. */
  get share() {
    const [{ score, safe }, { measure, value, mix }] = [this, data.target];
    const beads = mix?.reduce((sum, count) => sum + count);
    const otherMix = mix && ticksByThread(safe).some((lane, k) => lane.length * beads !== mix[k] * safe.length);
    if (score === null || value === null || otherMix) return null;
    return measure === "count" ? score / value : score === value ? 1 : value / score;
  }

  /** A schedule file for `exactbeads verify`. */
  get file() {
    const lanes = ticksByThread(this.releases).map((ticks) => ticks.map(exactText));
    return `${JSON.stringify({ releases: lanes.length > 1 ? lanes : lanes[0] })}\n`;
  }
}
