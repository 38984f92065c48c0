// Moving the camera: by dragging, pinching, the wheel with Ctrl, the arrow keys and the zoom buttons.

import { byId } from "./dom.js";

const ARROWS = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] };
const ZOOM_KEYS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };
const DEGREES_A_PIXEL = 0.4;

/** `focus` gives the place to zoom in on, if there is one; `moved` is called after each change. */
export function steer(camera, surface, focus, moved) {
  const pointers = new Map();
  const zoom = (factor) => {
    if (camera.zoom === 1 && factor > 1 && focus()) camera.lookAt(focus());
    camera.zoomBy(factor);
    moved();
  };
  const drag = (right, down, panning) => {
    if (camera.solid && !panning) camera.turn(right * DEGREES_A_PIXEL, down * DEGREES_A_PIXEL);
    else if (camera.zoom > 1) camera.pan(right, down);
    moved();
  };

  surface.addEventListener("pointerdown", (event) => {
    if (event.target.closest("button")) return;
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
  });
  surface.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = [event.clientX, event.clientY];
    const other = [...pointers.values()].find((point) => point !== before);
    pointers.set(event.pointerId, now);
    if (!other) return drag(now[0] - before[0], now[1] - before[1], event.shiftKey);
    const spread = ([x, y]) => Math.hypot(x - other[0], y - other[1]) + 1;
    camera.zoomBy(spread(now) / spread(before));
    drag((now[0] - before[0]) / 2, (now[1] - before[1]) / 2, true);
  });
  for (const ending of ["pointerup", "pointercancel"]) {
    surface.addEventListener(ending, (event) => pointers.delete(event.pointerId));
  }
  surface.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoom(Math.exp(-Math.max(-50, Math.min(50, event.deltaY)) / 150));
  });
  surface.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) drag(...ARROWS[event.key], event.shiftKey);
    else if (event.key in ZOOM_KEYS) zoom(ZOOM_KEYS[event.key]);
    else return;
    event.preventDefault();
  });
  byId("zoom-in").onclick = () => zoom(2);
  byId("zoom-out").onclick = () => zoom(1 / 2);
  byId("fit").onclick = () => {
    camera.reset();
    moved();
  };
}
