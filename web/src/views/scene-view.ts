// The scene beside the map. A selection lights up its pixels, and a region drawn here selects them.

import { attempt, painter } from "../base/activity";
import { Cell, derive, watch } from "../base/cell";
import { blank, contextOf, fill, h, iconButton, sizeOf, svg, toggle } from "../base/dom";
import { listen, polyline, type Gesture, type Spot } from "../base/gestures";
import { insideOf } from "../base/polygon";
import type { Rows } from "../data/rows";
import { rowName } from "../data/wording";
import { Camera } from "../map/camera";
import type { State } from "../state";

const LARGEST_PIXEL = 64;

/** Pixels outside the selection are darkened, and those that are not on the map left clear. */
function tint(pixels: Uint32Array, colors: Uint32Array, shown: Rows | null, selection: Rows | null): void {
  for (let row = 0; row < pixels.length; row++) {
    const lit = !selection || selection.flags[row] === 1;
    if (shown && !shown.flags[row]) pixels[row] = selection ? 0xff2c2620 : 0;
    else pixels[row] = lit ? colors[row] : ((colors[row] >>> 2) & 0x3f3f3f) + 0xff181410;
  }
}

export function sceneView(state: State, { width, height }: { width: number; height: number }): HTMLElement {
  const { selection, coloring, hovered, picked, mapped } = state;
  const [canvas, marks] = [h("canvas", { class: "layer" }), svg("svg", { class: "layer marks" })];
  const surface = h("div", { class: "surface", role: "img", "aria-label": "Scene" }, canvas, marks);
  const size = sizeOf(surface);
  const natural = new Cell(false);
  const composite = new Cell<Uint32Array | null>(null);
  const outline = new Cell<Spot[]>([]);

  // A pixel's centre is at (column + ½, −line − ½).
  const whole = derive([size], () => {
    const scale = Math.min(size.value.width / width, size.value.height / height);
    return new Camera(size.value, [width / 2, -height / 2, 0], scale);
  });
  const camera = new Cell(whole.value);
  watch([whole], () => (camera.value = whole.value));
  const spotOf = (row: number) => camera.value.project([(row % width) + 0.5, -Math.floor(row / width) - 0.5, 0]);
  const pixelOf = (spot: Spot): Spot => {
    const [x, y] = camera.value.unproject(spot, [0, 0, 0]);
    return [x, -y];
  };
  const rowAt = (spot: Spot) => {
    const [column, line] = pixelOf(spot).map(Math.floor);
    return column >= 0 && column < width && mapped.value.has(line * width + column) ? line * width + column : null;
  };

  const image = new ImageData(width, height);
  const sheet = h("canvas", { width, height });
  const tinted = derive([coloring, selection, natural, composite, mapped], () => {
    const backdrop = natural.value ? composite.value : null;
    tint(
      new Uint32Array(image.data.buffer),
      backdrop ?? coloring.value.colors,
      backdrop ? null : mapped.value,
      selection.value,
    );
    contextOf(sheet).putImageData(image, 0, 0);
    return sheet;
  });
  const paint = painter(() => {
    const context = blank(canvas, size.value);
    const { scale } = camera.value;
    context.imageSmoothingEnabled = scale * devicePixelRatio < 1;
    context.drawImage(tinted.value, ...camera.value.project([0, 0, 0]), width * scale, height * scale);
  });
  watch([tinted, camera], paint);

  const readout = h("span", { class: "muted readout" });
  const paintMarks = painter(() => {
    const ring = (row: number | null, kind: string) => {
      const [cx, cy] = spotOf(row ?? 0);
      return row !== null && ["halo", kind].map((name) => svg("circle", { class: name, cx, cy, r: 6 }));
    };
    const lasso =
      outline.value.length > 0 && svg("polygon", { class: "lasso bright", points: polyline(outline.value) });
    fill(marks, ring(picked.value, "picked"), ring(hovered.value, "hovered"), lasso);
    readout.textContent = hovered.value === null ? "Draw to select" : rowName(state.map.value, hovered.value);
  });
  watch([camera, hovered, picked, outline], paintMarks);

  const region = (start: Spot, keys: PointerEvent): Gesture => ({
    drag: (to) => (outline.value = [...(outline.value.length > 0 ? outline.value : [start]), to]),
    drop() {
      const inside = insideOf(outline.value.map(pixelOf));
      state.select((row) => inside((row % width) + 0.5, Math.floor(row / width) + 0.5), keys);
      outline.value = [];
    },
    click() {
      const row = rowAt(start);
      if (row !== null) state.pick(row);
    },
  });
  listen(surface, {
    press: (at, event) =>
      event.button === 0 ? region(at, event) : { drag: (to, from) => (camera.value = camera.value.panned(to, from)) },
    hover: (at) => (hovered.value = at && rowAt(at)),
    zoom(at, factor) {
      const scale = Math.min(camera.value.scale * factor, LARGEST_PIXEL);
      camera.value = scale <= whole.value.scale ? whole.value : camera.value.zoomed(at, scale / camera.value.scale);
    },
  });

  const hasComposite = state.run.layers.some((layer) => layer.key === "scene");
  watch([natural], () => {
    if (!natural.value || composite.value) return;
    attempt(async () => void (composite.value = new Uint32Array(await state.source.bytes("layers/scene"))));
  });
  const reset = iconButton("fit", "Show the whole scene", () => (camera.value = whole.value));
  surface.title = "Scroll to zoom, and drag with the right button to move";
  const backdrops =
    hasComposite &&
    toggle(natural, [
      [false, "Map colours"],
      [true, "Image"],
    ]);
  return h(
    "section",
    { class: "scene" },
    h("div", { class: "bar" }, readout, h("div", { class: "row" }, backdrops, reset)),
    surface,
  );
}
