// Paints a scene. Each pixel of the screen looks up its pixel of the scene, so the work does not grow with the scene.

import type { Coloring } from "../color/coloring";
import { mix } from "../color/ramps";
import type { Rows } from "../data/rows";
import type { Frame } from "./ground";

/** What is not selected is mixed with this colour, by this many 256ths. */
const VEIL = 0x201a16;
const VEIL_SHARE = 200;

/** The scene's column and line for each of the screen's; -1 beyond its edges. */
export interface Lookup {
  width: number;
  columns: Int32Array;
  lines: Int32Array;
}

export interface Look {
  coloring: Coloring;
  mapped: Rows;
  backdrop: Uint32Array | null;
  /** The share of the map's colours, in percent. */
  blend: number;
}

export function colorOf(row: number, { coloring, mapped, backdrop, blend }: Look): number {
  if (!backdrop) return mapped.flags[row] ? coloring.colors[row] | 0 : 0;
  if (!mapped.flags[row]) return (((backdrop[row] >> 8) & 255) * 0x010101) | 0x48000000;
  if (coloring.layers[row] === 0) return backdrop[row] | 0;
  return mix(backdrop[row], coloring.colors[row], (2.56 * blend + 0.5) | 0);
}

function colorLine(pixels: Int32Array, columns: Int32Array, firstRow: number, look: Look): void {
  for (let x = 0; x < columns.length; x++) if (columns[x] >= 0) pixels[x] = colorOf(firstRow + columns[x], look);
}

function veilLine(pixels: Int32Array, columns: Int32Array, firstRow: number, selected: Uint8Array): void {
  for (let x = 0; x < columns.length; x++) {
    if (columns[x] < 0) continue;
    const kept = -selected[firstRow + columns[x]];
    pixels[x] = (pixels[x] & kept) | (mix(pixels[x], VEIL, VEIL_SHARE) & ~kept);
  }
}

/** Keeps the last picture as it is without a selection, so that a new selection need only veil it. */
export class ScenePainter {
  private inputs: unknown[] = [];
  private plain = new Int32Array();
  private screen = new ImageData(1, 1);

  /** `lookup` must follow from `frame`. */
  paint(frame: Frame, { width, columns, lines }: Lookup, look: Look, selected: Rows | null): ImageData {
    const lineOf = (pixels: Int32Array, y: number) => pixels.subarray(y * columns.length, (y + 1) * columns.length);
    if (this.screen.width !== columns.length || this.screen.height !== lines.length) {
      this.screen = new ImageData(columns.length, lines.length);
      this.plain = new Int32Array(columns.length * lines.length);
    }
    const inputs = [this.screen, frame, look.coloring, look.mapped, look.backdrop, look.blend];
    if (inputs.some((input, i) => input !== this.inputs[i])) {
      this.inputs = inputs;
      this.plain.fill(0);
      lines.forEach((line, y) => line >= 0 && colorLine(lineOf(this.plain, y), columns, line * width, look));
    }
    const pixels = new Int32Array(this.screen.data.buffer);
    pixels.set(this.plain);
    if (selected)
      lines.forEach((line, y) => line >= 0 && veilLine(lineOf(pixels, y), columns, line * width, selected.flags));
    return this.screen;
  }
}
