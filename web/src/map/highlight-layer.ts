import { painter } from "../base/activity";
import { watch } from "../base/cell";
import { contextOf, h, resize } from "../base/dom";
import type { State } from "../state";
import type { Viewport } from "./viewport";

/** Sets one pixel for each flagged row: the top left one of its square. */
function scatter(image: ImageData, flags: Uint8Array, spots: Float32Array, colors: Uint32Array, side: number): void {
  const { width, height } = image;
  const pixels = new Uint32Array(image.data.buffer);
  const [ratio, shift] = [devicePixelRatio, (1 - side) / 2];
  for (let row = 0; row < flags.length; row++) {
    if (flags[row] === 0) continue;
    const x = spots[2 * row] * ratio + shift;
    const y = spots[2 * row + 1] * ratio + shift;
    if (x >= 0 && y >= 0 && x <= width - side && y <= height - side) pixels[(y | 0) * width + (x | 0)] = colors[row];
  }
}

/** Spreads each set pixel to the clear one `step` further on. This costs less than a square for each row. */
function spread(pixels: Uint32Array, step: number): void {
  for (let i = pixels.length - 1; i >= step; i--) if (pixels[i] === 0) pixels[i] = pixels[i - step];
}

/** Paints the selected rows of a crowded map straight into pixels. */
export function highlightLayer(
  { selection, coloring }: State,
  viewport: Viewport,
  diameter: () => number,
): HTMLElement {
  const canvas = h("canvas", { class: "layer highlight", hidden: true });
  const paint = painter(() => {
    canvas.hidden = !selection.value;
    if (!selection.value) return;
    resize(canvas, viewport.camera.value.size);
    const image = new ImageData(canvas.width, canvas.height);
    const side = Math.ceil(0.8 * diameter() * devicePixelRatio);
    scatter(image, selection.value.flags, viewport.spots.value, coloring.value.colors, side);
    for (let grown = 1; grown < side; grown *= 2) {
      for (const stride of [1, image.width])
        spread(new Uint32Array(image.data.buffer), stride * Math.min(grown, side - grown));
    }
    contextOf(canvas).putImageData(image, 0, 0);
  });
  watch([selection, coloring, viewport.spots], paint);
  return canvas;
}
