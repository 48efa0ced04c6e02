// The points of the map, with the selected ones standing out.

import { painter } from "../base/activity";
import { derive, watch } from "../base/cell";
import { h, resize } from "../base/dom";
import { dark } from "../color/theme";
import type { State } from "../state";
import { cornersOf } from "./cloud";
import { DensityPainter } from "./density";
import { shuffled, stacked } from "./draw-order";
import { PointProgram } from "./point-program";
import type { Viewport } from "./viewport";

/** From this many rows on, single points would hide one another. */
const CROWDED = 10_000;

function densityLayer({ coloring, selection, mapped, tool }: State, { camera, spots }: Viewport): HTMLElement {
  const density = new DensityPainter();
  const whole = derive([spots, coloring, dark], () => {
    density.paintAll(camera.value.size, spots.value, coloring.value, mapped.value.flags);
    performance.mark("map painted");
    return density;
  });
  const paint = painter(() => {
    if (camera.value.size.width <= 1) return;
    const painted = whole.value;
    painted.selected.hidden = !selection.value;
    painted.all.classList.toggle("behind", selection.value !== null);
    if (selection.value) painted.paintSelected(selection.value.flags);
  });
  watch([whole, selection], paint);
  // The first painting takes twice as long as later ones, so it is done unseen while the user reaches for the map.
  tool.subscribe(() => tool.value === "lasso" && !selection.value && density.paintSelected(mapped.value.flags));
  return h("div", { class: "layer" }, density.all, density.selected);
}

/** Null if the browser has no WebGL. */
function discLayer(state: State, viewport: Viewport): HTMLElement | null {
  const canvas = h("canvas", { class: "layer" });
  const gl = canvas.getContext("webgl2", { antialias: false });
  if (!gl) return null;
  let program = new PointProgram(gl);
  const { map, coloring, selection } = state;
  const { cloud, camera } = viewport;
  const shuffle = derive([map], () => shuffled(state.run.rows));
  const order = derive([cloud, coloring, selection], () =>
    stacked(shuffle.value, cloud.value.xyz, coloring.value.layers, selection.value),
  );

  const paint = painter(() => {
    if (camera.value.size.width <= 1) return;
    const [drawn, raised] = [order.value, selection.value];
    const below = raised ? drawn.reduce((count, row) => count + 1 - raised.flags[row], 0) : drawn.length;
    const diameter = Math.max(1.5, Math.min(9, 26 * state.run.mapped ** -0.2 * viewport.zoom ** 0.35));
    const { center } = camera.value;
    const reaches = cornersOf(cloud.value).map((corner) =>
      Math.hypot(...corner.map((part, axis) => part - center[axis])),
    );
    resize(canvas, camera.value.size);
    program.load(cloud.value.xyz, coloring.value.colors, drawn);
    program.draw(camera.value, viewport.isSolid ? Math.max(...reaches) : 0, [
      { first: 0, count: below, diameter, faded: raised !== null },
      { first: below, count: drawn.length - below, diameter, faded: false },
    ]);
  });
  watch([order, camera, dark], paint);
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => {
    program = new PointProgram(gl);
    paint();
  });
  return canvas;
}

export function pointsLayer(state: State, viewport: Viewport): HTMLElement {
  return (state.run.rows < CROWDED ? discLayer(state, viewport) : null) ?? densityLayer(state, viewport);
}
