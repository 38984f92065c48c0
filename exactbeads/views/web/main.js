// Joins the parts: which mode the page is in, and what each frame draws.

import { Camera } from "./camera.js";
import { Clock } from "./clock.js";
import { data, floatsOf } from "./data.js";
import { byId, readColours, setText } from "./dom.js";
import { showFacts } from "./facts.js";
import { Game, timeOfTick } from "./game.js";
import { steer } from "./gestures.js";
import { listenForKeys } from "./keys.js";
import { Scoreboard } from "./scoreboard.js";
import { LEAST_RADIUS, Stage } from "./stage.js";
import { Timeline } from "./timeline.js";
import { trafficAt } from "./traffic.js";

const SETTLING_MILLISECONDS = 150;

const longest = Math.max(...data.durations);
const leastGap = Math.min(...data.rules.blocked.map((row, thread) => timeOfTick(row[thread][0][1] + 1)));
const schedule = data.schedule && { lanes: data.schedule.lanes.map(floatsOf), cycle: data.schedule.cycle };
const uniform = data.uniform && { lanes: [[0]], cycle: data.uniform.gap };
const state = { inGame: false, thread: 0, frame: null, rough: false, stale: true, settling: null };

const clock = new Clock(requestFrame);
const game = new Game();
const timeline = new Timeline(redrawAll);
const scoreboard = new Scoreboard(game, { send, undo, restart: () => rewind([], 0) });
const camera = data.route && new Camera();
const [stage, rival] = camera ? ["stage", "rival"].map((id) => new Stage(byId(id), camera)) : [];

function requestFrame() {
  state.frame ??= requestAnimationFrame(draw);
}

function redrawAll() {
  state.stale = true;
  requestFrame();
}

function viewMoved() {
  clearTimeout(state.settling);
  state.rough = true;
  state.settling = setTimeout(() => {
    state.rough = false;
    redrawAll();
  }, SETTLING_MILLISECONDS);
  redrawAll();
}

function watch() {
  const releases = schedule.lanes.flatMap((lane) => Array.from(lane));
  const last = releases.reduce((most, release) => Math.max(most, release), 0);
  const { cycle } = schedule;
  const full = data.rules.lap ? 0 : last + longest;
  const needed = Math.max(2 * longest, (data.collision?.time ?? 0) - full + longest);
  const end = cycle ? full + Math.ceil(needed / cycle) * cycle : full;
  // A passage takes 12 seconds, unless beads would then pass too fast for the eye.
  clock.bound({ end, again: cycle ? full : 0, rate: Math.min(longest / 12, leastGap * 8) });
  setMode(false);
  clock.seek(data.collision?.time ?? (cycle ? full : Math.min(last, longest)));
  clock.run(!data.collision && !matchMedia("(prefers-reduced-motion: reduce)").matches);
}

function play(time) {
  const end = game.crash?.time ?? (game.releases.length ? Infinity : 0);
  const start = timeOfTick(game.lastTick);
  clock.bound({ start, end: Math.max(start, end), rate: Math.min(longest / 12, leastGap * 2), scrubbable: false });
  if (!state.inGame) setMode(true);
  clock.seek(time);
}

function setMode(inGame) {
  state.inGame = inGame;
  byId("watch").setAttribute("aria-pressed", !inGame);
  byId("game").setAttribute("aria-pressed", inGame);
  byId("game-panel").hidden = !inGame;
  byId("compare-label").hidden = inGame || !uniform || !camera;
  byId("show-collision").hidden = inGame || !data.collision;
  byId("rival").hidden = byId("compare-label").hidden || !byId("compare").checked;
  scoreboard.clearHints();
  redrawAll();
}

function send(thread, whenSafe) {
  state.thread = thread ?? state.thread;
  if (!state.inGame) rewind([], 0);
  const tick = whenSafe ? game.window(state.thread, clock.time).from : game.tickAt(clock.time);
  if (!game.accepts(tick)) return;
  game.send(state.thread, tick);
  play(timeOfTick(tick));
  if (game.releases.length === 1 || game.crash) clock.run(true);
}

function rewind(releases, time) {
  game.keep(releases);
  play(time);
  clock.run(false);
}

function undo() {
  if (state.inGame) rewind(game.releases.slice(0, -1), timeOfTick(game.lastTick));
}

function collisionNow() {
  const collision = state.inGame ? game.crash : data.collision;
  return collision && collision.time === clock.time ? collision.places : [];
}

function drawStillLayers() {
  readColours();
  timeline.drawStill();
  if (!camera) return;
  camera.fit(stage.still.clientWidth, stage.still.clientHeight);
  for (const view of byId("rival").hidden ? [stage] : [stage, rival]) view.drawStill(timeline.picked, state.rough);
  scoreboard.placeStarts(camera);
  byId("stages").classList.toggle("movable", camera.solid || camera.zoom > 1);
  const size =
    camera.radius < LEAST_RADIUS ? "Beads are enlarged here; zoom in for their true size." : "Beads are to scale.";
  const moves = camera.solid ? "Drag to turn the route; once zoomed in, hold Shift to move it." : "";
  setText(byId("key"), `${size} Yellow marks a near miss. ${data.route.caveat} ${moves}`);
}

function drawTraffic(view, name, shown, collision) {
  const { beads, released } = trafficAt(shown, clock.time);
  const count = data.rules.lap ? `${beads.length} on the loop` : `${released} sent, ${beads.length} under way`;
  view?.drawBeads(beads, `${name}: ${count}`, collision);
  return beads;
}

function draw(milliseconds) {
  state.frame = null;
  clock.advance(milliseconds);
  if (state.stale) drawStillLayers();
  state.stale = false;
  const [name, shown] = state.inGame ? ["Your beads", game.schedule] : ["The schedule", schedule];
  timeline.drawBeads(drawTraffic(stage, name, shown, collisionNow()));
  if (!byId("rival").hidden) drawTraffic(rival, `Uniform gap ${data.uniform.text}`, uniform);
  if (state.inGame) scoreboard.show(clock.time);
}

showFacts();
for (const id of ["stages", "key"]) byId(id).hidden = !camera;
byId("no-route").hidden = Boolean(camera);
byId("watch").hidden = !schedule;
if (data.schedule?.shifted) byId("time-label").append(" since the first release");
byId("watch").onclick = watch;
byId("game").onclick = () => {
  play(state.inGame ? clock.time : timeOfTick(game.lastTick));
  clock.run(game.releases.length > 0);
};
byId("show-collision").onclick = watch;
byId("compare").onchange = () => setMode(false);
byId("hints").onchange = requestFrame;
listenForKeys(data.names.length, { send, undo, toggle: () => clock.toggle() });
if (camera)
  steer(camera, byId("stages"), () => collisionNow()[0] ?? timeline.picked?.contacts.at(-1)?.places[0], viewMoved);
const resizing = new ResizeObserver(redrawAll);
for (const id of ["timeline", "stage"]) resizing.observe(byId(id));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redrawAll);
if (schedule) watch();
else rewind([], 0);

// For scripts that drive the page: the beads as last drawn.
window.exactbeads = { beads: () => stage?.beads ?? [] };
