// The forbidden intervals on a time line, a row for each pair of threads, with the beads at their ages.

import { data, roundStep, timeText } from "./data.js";
import { byId, circle, colours, element, freshPen, setText, strokeLine } from "./dom.js";

const MAX_ROWS = 15;
const MAX_BUTTONS = 24;
const EDGE = 14;
const BAR = 22;
const AXIS = 22;

export class Timeline {
  /** `changed` is called when another interval is picked. */
  constructor(changed) {
    this.changed = changed;
    this.canvas = byId("timeline");
    this.several = data.names.length > 1;
    this.rowHeight = BAR + (this.several ? 24 : 6);
    const pairs = new Map(data.bands.map((band) => [String(band.threads), []]));
    for (const band of data.bands) pairs.get(String(band.threads)).push(band);
    this.allRows = [...pairs.values()];
    this.low = data.bands.reduce((least, band) => Math.min(least, band.low), 0) - 2 * data.rules.jitter * this.several;
    this.high = data.bands.reduce((most, band) => Math.max(most, band.high), 0) + 2 * data.rules.jitter;
    this.height = Math.min(this.allRows.length, MAX_ROWS) * this.rowHeight + AXIS;
    this.canvas.style.height = `${this.height}px`;
    this.still = document.createElement("canvas");
    this.buttons = data.bands.slice(0, MAX_BUTTONS).map((band) => this.button(band));
    const more = data.bands.length - MAX_BUTTONS;
    byId("bands").append(...this.buttons, more > 0 ? `and ${more} more: pick them on the line, or by arrow keys` : "");
    this.canvas.onclick = (event) => this.toggle(this.bandNear(event.offsetX, event.offsetY));
    this.canvas.onkeydown = (event) => this.step(event);
    this.show(null);
  }

  button(band) {
    const made = element("button", { type: "button", className: "band" }, `${band.number}: ${band.text}`);
    made.style.setProperty("--colour", band.colour);
    made.onclick = () => this.toggle(band);
    return made;
  }

  toggle(band) {
    this.show(band === this.picked ? null : band);
    this.changed();
  }

  step(event) {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!move) return;
    event.preventDefault();
    const from = this.picked ? this.picked.number - 1 : Math.min(0, -move);
    this.toggle(data.bands.at((from + move) % data.bands.length));
  }

  show(band) {
    this.picked = band;
    const row = this.allRows.findIndex((bands) => bands.includes(band));
    const first = Math.max(0, row - MAX_ROWS + 1);
    this.rows = this.allRows.slice(first, first + MAX_ROWS);
    for (const [k, button] of this.buttons.entries()) button.setAttribute("aria-pressed", data.bands[k] === band);
    setText(byId("cause"), band ? this.cause(band) : data.route ? "Pick an interval to see where it comes from." : "");
  }

  cause({ number, threads, text, contacts }) {
    const [s, t] = threads.map((thread) => data.names[thread]);
    const own = `two beads${this.several ? ` on ${s}` : ""} collide if the time between their releases`;
    const who = threads[0] === threads[1] ? own : `beads collide if the release on ${t} less the release on ${s}`;
    return [`Interval ${number}: ${who} is in ${text}.`, ...contacts.map((contact) => contact.text)].join(" ");
  }

  x(time) {
    return EDGE + ((time - this.low) / (this.high - this.low)) * (this.width - 2 * EDGE);
  }

  top(row) {
    return (row + 1) * this.rowHeight - BAR - 3;
  }

  bandNear(x, y) {
    const bands = this.rows[Math.min(this.rows.length - 1, Math.max(0, Math.floor(y / this.rowHeight)))];
    const away = (band) => Math.max(this.x(band.low) - x, x - this.x(band.high));
    return bands.reduce((best, band) => (away(band) < away(best) ? band : best));
  }

  drawStill() {
    this.width = Math.max(1, this.canvas.clientWidth);
    const pen = freshPen(this.still, this.width, this.height);
    for (const [row, bands] of this.rows.entries()) this.drawRow(pen, bands, this.top(row));
    const step = roundStep(((this.high - this.low) * 150) / this.width);
    Object.assign(pen, { fillStyle: colours.soft, strokeStyle: colours.soft, textAlign: "center", lineWidth: 1 });
    for (let k = Math.ceil(this.low / step); k * step <= this.high; k++) {
      const [x, y] = [this.x(k * step), this.height - AXIS];
      strokeLine(pen, [x, y - 2], [x, y + 3]);
      pen.fillText(timeText(k * step), x, y + 13);
    }
  }

  drawRow(pen, bands, top) {
    const [s, t] = bands[0].threads;
    const fill = (low, high) => pen.fillRect(this.x(low), top, Math.max(2, this.x(high) - this.x(low)), BAR);
    const start = s === t ? 0 : this.low;
    Object.assign(pen, { fillStyle: colours.soft, textAlign: "left", textBaseline: "middle" });
    if (this.several) pen.fillText(s === t ? data.names[s] : `${data.names[t]} after ${data.names[s]}`, EDGE, top - 9);
    Object.assign(pen, { fillStyle: colours.line, globalAlpha: 0.5 });
    fill(start, this.high);
    for (const band of bands) {
      const margin = 2 * data.rules.jitter;
      Object.assign(pen, { fillStyle: band.colour, globalAlpha: 0.3 });
      if (margin) fill(Math.max(start, band.low - margin), band.high + margin);
      pen.globalAlpha = !this.picked || band === this.picked ? 1 : 0.35;
      fill(band.low, band.high);
      Object.assign(pen, { fillStyle: "#000", globalAlpha: 1 });
      if (this.x(band.high) - this.x(band.low) > 18) pen.fillText(band.number, this.x(band.low) + 3, top + 7);
    }
  }

  drawBeads(beads) {
    const pen = freshPen(this.canvas, this.width, this.height);
    pen.drawImage(this.still, 0, 0, this.width, this.height);
    const radius = beads.length > this.width / 8 ? 1.5 : 4;
    Object.assign(pen, { fillStyle: colours.bead, strokeStyle: colours.card, lineWidth: 1.5 });
    for (const [row, [{ threads }]] of this.rows.entries()) {
      for (const { thread, age } of beads) {
        // A release now, on the row's other thread, would make this difference with the bead.
        const difference = thread === threads[0] ? age : -age;
        if (!threads.includes(thread) || difference < this.low || difference > this.high) continue;
        circle(pen, this.x(difference), this.top(row) + BAR - 6, radius);
        if (radius > 2) pen.stroke();
        pen.fill();
      }
    }
  }
}
