// The game's controls and what they say: hints, the verdict and the score.

import { data, timeText } from "./data.js";
import { byId, element, saveFile, setText } from "./dom.js";
import { timeOfTick } from "./game.js";
import { exactText } from "./rules.js";
import { tracks } from "./track.js";

const several = data.names.length > 1;
const SCORE_LABELS = { "mean gap": "Your mean gap, if repeated", span: "Your span", count: "Your safe beads" };

/** Still exact, but with an exponent for a long run of zeros. */
function briefText(ticks) {
  return exactText(ticks)
    .replace(/^(\d+?)(0{12,})$/, (_, digits, zeros) => `${digits}e${zeros.length}`)
    .replace(/^0\.(0{12,})(\d+)$/, (_, zeros, digits) => `0.${digits}e-${zeros.length}`);
}

function beadName({ thread, number }) {
  return `bead ${number}${several ? ` on ${data.names[thread]}` : ""}`;
}

function verdictText(game, time) {
  if (game.crash) {
    const [earlier, later] = game.crash.pair;
    const pair = `${beadName(earlier)} and ${beadName(later)}, released ${briefText(later.tick - earlier.tick)} apart`;
    if (time < game.crash.time) return `Collision ahead: ${pair}.`;
    return `Collision${data.rules.jitter ? ", allowing for jitter" : ""}: ${pair}. Undo, or start again.`;
  }
  if (!game.releases.length)
    return `To send a bead, ${tracks.length ? "click the ring at the start, or " : ""}press Space.`;
  if (!game.accepts(game.tickAt(time))) return "No collision, and that is the end of the run.";
  return `No collision.${game.cycle ? ` These releases can repeat every ${briefText(game.cycle)} for ever.` : ""}`;
}

function hintFor(game, thread, time) {
  const [now, { from, until }] = [game.tickAt(time), game.window(thread, time)];
  if (!game.accepts(from)) return ["", game.crash ? "" : "No safe release is left"];
  if (from > now) return ["wait", `Wait ${timeText(timeOfTick(from) - time, 3)}`];
  return ["safe", until === Infinity ? "✓ Safe now" : `✓ Safe for ${timeText(timeOfTick(until - now), 3)}`];
}

export class Scoreboard {
  /** `actions` has send(thread, whenSafe), undo() and restart(). */
  constructor(game, actions) {
    this.game = game;
    this.senders = data.names.map((name, thread) => {
      const label = several ? `Send on ${name}` : "Send a bead";
      const button = (className, whenSafe, text) =>
        element("button", { type: "button", className, onclick: () => actions.send(thread, whenSafe) }, text);
      const [now, safely] = [button("primary", false, label), button("", true, "Send when safe")];
      const [start, hint] = [button("start", false, ""), element("span", { className: "hint" })];
      Object.assign(start, { ariaLabel: label, title: label });
      now.dataset.thread = start.dataset.thread = thread;
      byId("senders").append(element("div", { className: "sender" }, now, safely, hint));
      if (tracks.length) byId("starts").append(start);
      return { now, safely, start, hint };
    });
    byId("undo").onclick = actions.undo;
    byId("restart").onclick = actions.restart;
    byId("save").onclick = () => saveFile("releases.json", new Blob([game.file], { type: "application/json" }));
    setText(byId("score-label"), SCORE_LABELS[data.target.measure]);
    setText(byId("target-label"), data.target.label);
    setText(byId("share-label"), data.target.mix ? `Share, at the mix ${data.target.mix}` : "Share of the best");
    setText(byId("target-value"), data.target.text);
    setText(byId("command"), `exactbeads verify INPUT releases.json${data.verifyOptions}`);
  }

  placeStarts(camera) {
    for (const [thread, { start }] of this.senders.entries()) {
      const [x, y] = camera.pixel(tracks[thread].at(0));
      const size = `${Math.max(34, Math.min(120, 2 * camera.radius + 10))}px`;
      Object.assign(start.style, { left: `${x}px`, top: `${y}px`, width: size, height: size });
      start.hidden = x < 0 || y < 0 || x > camera.width || y > camera.height;
    }
  }

  clearHints() {
    for (const { start } of this.senders) start.dataset.hint = "";
  }

  show(time) {
    const { game } = this;
    for (const [thread, { safely, start, hint }] of this.senders.entries()) {
      const [state, text] = byId("hints").checked ? hintFor(game, thread, time) : ["", ""];
      start.dataset.hint = hint.dataset.hint = state;
      safely.hidden = !byId("hints").checked;
      setText(hint, text);
    }
    setText(byId("status"), verdictText(game, time));
    byId("status").className = game.crash ? "bad" : "";
    byId("undo").disabled = byId("restart").disabled = byId("save").disabled = !game.releases.length;
    const { score, share } = game;
    const { measure } = data.target;
    setText(byId("sent"), String(game.releases.length));
    setText(byId("score-value"), score === null ? "–" : measure === "count" ? String(score) : timeText(score));
    setText(byId("share"), share === null ? "–" : `${(100 * share).toFixed(1)}%`);
  }
}
