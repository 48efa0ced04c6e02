// The frame of reference behind the points: a graticule on a flat map, a box in 3-D.

import { painter } from "../base/activity";
import { watch } from "../base/cell";
import { fill, svg, type Child } from "../base/dom";
import { ticks } from "../base/format";
import type { Spot } from "../base/gestures";
import type { State } from "../state";
import { cornersOf } from "./cloud";
import type { Viewport } from "./viewport";

const TICK_SPACING = 110;

function line([x1, y1]: Spot, [x2, y2]: Spot): SVGElement {
  return svg("line", { x1, y1, x2, y2 });
}

function graticule(viewport: Viewport, vertical: boolean): Child {
  const camera = viewport.camera.value;
  const { width, height } = camera.size;
  const [low, high] = [camera.unproject([0, height], camera.center), camera.unproject([width, 0], camera.center)];
  return [
    ticks(low[0], high[0], width / TICK_SPACING).map(({ value, label }) => {
      const x = Math.round(camera.project([value, 0, 0])[0]) + 0.5;
      return [line([x, 0], [x, height]), x > 50 && x < width - 50 && svg("text", { x: x + 4, y: height - 6 }, label)];
    }),
    ticks(low[1], high[1], vertical ? height / TICK_SPACING : 0).map(({ value, label }) => {
      const y = Math.round(camera.project([0, value, 0])[1]) + 0.5;
      return (
        vertical && [line([0, y], [width, y]), y > 44 && y < height - 24 && svg("text", { x: 6, y: y - 4 }, label)]
      );
    }),
  ];
}

function box(viewport: Viewport): Child {
  const corners = cornersOf(viewport.bulk.value).map((corner) => viewport.camera.value.project(corner));
  return viewport.axisNumbers.map((number, axis) => {
    const edges = corners.flatMap((from, i) => (i & (1 << axis) ? [] : [[from, corners[i | (1 << axis)]]]));
    const middles = edges.map(([from, to]) => [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2]);
    const [x, y] = middles.sort((a, b) => (axis === 2 ? a[0] - b[0] : b[1] - a[1]))[0];
    const label = svg("text", axis === 2 ? { x: x - 22, y } : { x: x - 6, y: y + 20 }, `x${number + 1}`);
    return svg(
      "g",
      { class: "box" },
      edges.map(([from, to]) => line(from, to)),
      label,
    );
  });
}

export function gridLayer(state: State, viewport: Viewport): SVGElement {
  const element = svg("svg", { class: "layer grid" });
  const paint = painter(() => {
    const unitless = state.moving.value?.ownUnits ?? false;
    fill(element, viewport.isSolid ? box(viewport) : !unitless && graticule(viewport, state.run.dims > 1));
  });
  watch([viewport.camera, viewport.cloud], paint);
  return element;
}
