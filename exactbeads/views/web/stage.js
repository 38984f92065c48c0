// One view of the route: the scenery, redrawn only when the view changes, and the beads over it.

import { circle, colours, freshPen, setText } from "./dom.js";
import { drawScenery } from "./scenery.js";
import { markNearMisses } from "./traffic.js";

export const LEAST_RADIUS = 2;

export class Stage {
  constructor(figure, camera) {
    this.camera = camera;
    this.caption = figure.querySelector("figcaption");
    [this.still, this.moving] = figure.querySelectorAll("canvas");
    this.beads = [];
  }

  drawStill(picked, rough) {
    drawScenery(freshPen(this.still, this.camera.width, this.camera.height), this.camera, picked, rough);
  }

  /** `collision` is the places of two beads, or empty. */
  drawBeads(beads, caption, collision = []) {
    const { camera } = this;
    const pen = freshPen(this.moving, camera.width, camera.height);
    const radius = Math.max(camera.radius, LEAST_RADIUS);
    markNearMisses(beads);
    for (const bead of beads) {
      [bead.x, bead.y] = camera.pixel(bead.place);
      bead.depth = camera.along(camera.toward, bead.place);
    }
    this.beads = camera.solid ? beads.toSorted((a, b) => a.depth - b.depth) : beads;
    for (const bead of this.beads) this.drawBead(pen, bead, radius);
    if (collision.length) this.drawCollision(pen, collision, radius);
    setText(this.caption, caption);
  }

  drawBead(pen, { x, y, glow }, radius) {
    circle(pen, x, y, radius);
    pen.fillStyle = colours.bead;
    pen.fill();
    if (radius > 5) {
      Object.assign(pen, { strokeStyle: colours.rim, lineWidth: 1 });
      pen.stroke();
    }
    if (glow > 0) {
      circle(pen, x, y, radius * 0.8 * glow ** 0.3);
      pen.fillStyle = colours.near;
      pen.fill();
    }
  }

  drawCollision(pen, places, radius) {
    const [here, there] = places.map((place) => this.camera.pixel(place));
    Object.assign(pen, { fillStyle: colours.collision, strokeStyle: colours.ink, lineWidth: 1.5 });
    for (const [x, y] of [here, there]) {
      circle(pen, x, y, radius);
      pen.fill();
    }
    for (const [x, y] of [here, there]) {
      circle(pen, x, y, radius);
      pen.stroke();
    }
    Object.assign(pen, { strokeStyle: colours.collision, lineWidth: 3 });
    pen.setLineDash([7, 7]);
    circle(pen, (here[0] + there[0]) / 2, (here[1] + there[1]) / 2, 2 * radius + 12);
    pen.stroke();
    pen.setLineDash([]);
  }
}
