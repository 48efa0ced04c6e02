import { painter } from "../base/activity";
import { watch } from "../base/cell";
import { contextOf, h, resize } from "../base/dom";
import type { State } from "../state";
import type { Viewport } from "./viewport";

/** A white veil over the map, as an ImageData word. */
const VEIL = 0xccffffff;

/** Paints the selected rows of a crowded map straight into pixels, over a veil that fades the others. */
export function highlightLayer(
  { selection, coloring }: State,
  viewport: Viewport,
  diameter: () => number,
): HTMLElement {
  const canvas = h("canvas", { class: "layer", hidden: true });
  const paint = painter(() => {
    canvas.hidden = !selection.value;
    if (!selection.value) return;
    resize(canvas, viewport.camera.value.size);
    const { width, height } = canvas;
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer).fill(VEIL);
    const [{ flags }, { colors }, spots] = [selection.value, coloring.value, viewport.spots.value];
    const ratio = devicePixelRatio;
    const side = Math.ceil(0.8 * diameter() * ratio);
    for (let row = 0; row < flags.length; row++) {
      if (!flags[row]) continue;
      const left = Math.round(spots[2 * row] * ratio - side / 2);
      const top = Math.round(spots[2 * row + 1] * ratio - side / 2);
      if (!(left >= 0 && top >= 0 && left + side <= width && top + side <= height)) continue;
      for (let y = top; y < top + side; y++) {
        for (let x = left; x < left + side; x++) pixels[y * width + x] = colors[row];
      }
    }
    contextOf(canvas).putImageData(image, 0, 0);
  });
  watch([selection, coloring, viewport.spots], paint);
  return canvas;
}
