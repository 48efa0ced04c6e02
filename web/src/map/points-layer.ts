// The points of the map, with the selected ones standing out.

import { attempt, painter } from "../base/activity";
import { Cell, derive, watch } from "../base/cell";
import { h, resize } from "../base/dom";
import type { State } from "../state";
import { cornersOf } from "./cloud";
import { shuffled, stacked, thinned } from "./draw-order";
import { highlightLayer } from "./highlight-layer";
import { PointProgram } from "./point-program";
import type { Viewport } from "./viewport";

/** From this many rows on, a selection is painted over the map, which then need not be drawn again. */
const CROWDED = 100_000;
/** The most points in a frame while the map moves: without a graphics card, and with one. */
const MOST_MOVING = { emulated: 40_000, native: 3_000_000 };
const REST_MS = 250;

export interface PointsLayer {
  element: HTMLElement;
  /** How many points are drawn, if that is not all of them. */
  thinnedTo: Cell<number | null>;
}

/** Null if the browser has no WebGL. */
export function pointsLayer(state: State, viewport: Viewport): PointsLayer | null {
  const canvas = h("canvas", { class: "layer" });
  const gl = canvas.getContext("webgl2", { antialias: false });
  if (!gl) return null;
  let program = new PointProgram(gl);
  const { map, coloring, selection } = state;
  const { cloud, camera } = viewport;
  const most = program.emulated ? MOST_MOVING.emulated : MOST_MOVING.native;
  const crowded = state.run.rows >= CROWDED;
  const thinnedTo = new Cell<number | null>(null);

  const rows = derive([map], () => state.run.rows);
  const shuffle = derive([rows], () => shuffled(rows.value));
  const raised = derive([selection], () => (crowded ? null : selection.value));
  const order = derive([cloud, coloring, raised], () =>
    stacked(shuffle.value, cloud.value.xyz, coloring.value.layers, raised.value),
  );
  const sample = derive([order], () => thinned(order.value, most));
  const diameter = () => Math.max(1.5, Math.min(9, 26 * rows.value ** -0.2 * viewport.zoom ** 0.35));

  const paint = painter(() => {
    if (camera.value.size.width <= 1) return;
    const drawn = (thinnedTo.value === null ? order : sample).value;
    const picked = raised.value;
    const below = picked ? drawn.reduce((count, row) => count + 1 - picked.flags[row], 0) : drawn.length;
    const { center } = camera.value;
    const reaches = cornersOf(cloud.value).map((corner) =>
      Math.hypot(...corner.map((part, axis) => part - center[axis])),
    );
    resize(canvas, camera.value.size);
    program.load(cloud.value.xyz, coloring.value.colors, drawn);
    program.draw(camera.value, viewport.isSolid ? Math.max(...reaches) : 0, [
      { first: 0, count: below, diameter: diameter(), faded: picked !== null },
      { first: below, count: drawn.length - below, diameter: diameter(), faded: false },
    ]);
  });

  let moves = 0;
  watch([cloud, camera], () => {
    const move = ++moves;
    thinnedTo.value = cloud.value.count > most ? most : null;
    if (thinnedTo.value === null) return;
    attempt(async () => {
      await new Promise((resume) => setTimeout(resume, REST_MS));
      if (move === moves) thinnedTo.value = null;
    });
  });
  let painted: unknown[] = [];
  watch([cloud, camera, coloring, raised, thinnedTo], () => {
    const subject = [cloud, camera, coloring, raised, thinnedTo].map((cell) => cell.value);
    if (subject.some((part, i) => part !== painted[i])) paint();
    painted = subject;
  });
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => {
    program = new PointProgram(gl);
    paint();
  });

  return {
    element: h("div", { class: "layer" }, canvas, crowded && highlightLayer(state, viewport, diameter)),
    thinnedTo,
  };
}
