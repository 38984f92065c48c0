// The page's time, and the controls that run it: play, pause, speed, the slider and the time field.

import { data } from "./data.js";
import { byId, element, setText } from "./dom.js";

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 16, 64];
const LONGEST_FRAME = 0.1; // seconds; after a stall, or in a hidden tab, time does not leap

export class Clock {
  /** `changed` is called whenever there is something new to draw. */
  constructor(changed) {
    this.changed = changed;
    [this.slider, this.field, this.speed] = ["slider", "time", "speed"].map(byId);
    this.speed.append(
      ...SPEEDS.map((speed) => element("option", { value: speed, selected: speed === 1 }, `${speed}×`)),
    );
    byId("play").onclick = () => this.toggle();
    this.slider.oninput = () => this.seek(this.slider.valueAsNumber);
    this.field.onfocus = () => this.run(false);
    this.field.onchange = () => this.seek(this.field.valueAsNumber);
    if (data.timeExponent) byId("time-label").append(` (×1e${data.timeExponent})`);
  }

  /** Time stays from `start` to `end`. At the end it goes back to `again`, or stops if that is null. */
  bound({ start = 0, end, again = null, rate, scrubbable = true }) {
    Object.assign(this, { start, end, again, rate });
    Object.assign(this.slider, { max: scrubbable ? end : 1, hidden: !scrubbable });
  }

  seek(time) {
    if (Number.isFinite(time)) this.time = Math.max(this.start, Math.min(this.end, time));
    if (this.time !== this.field.valueAsNumber) this.showTime();
    this.changed();
  }

  run(playing) {
    this.playing = playing;
    this.lastFrame = null;
    setText(byId("play"), playing ? "Pause" : "Play");
    this.changed();
  }

  toggle() {
    this.run(!this.playing);
  }

  advance(milliseconds) {
    if (this.playing) {
      const seconds = Math.min(LONGEST_FRAME, (milliseconds - (this.lastFrame ?? milliseconds)) / 1000);
      this.lastFrame = milliseconds;
      this.time += seconds * this.rate * this.speed.value;
      if (this.time >= this.end && this.again === null) {
        this.time = this.end;
        this.run(false);
      } else if (this.time >= this.end) {
        this.time = this.again + ((this.time - this.end) % (this.end - this.again));
      }
      this.changed();
    }
    this.slider.value = this.time;
    if (this.playing || document.activeElement !== this.field) this.showTime();
  }

  showTime() {
    this.field.value = Number(this.time.toPrecision(6));
  }
}
