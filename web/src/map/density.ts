// Paints any number of points without a graphics card: as a density where they crowd, and singly where they are sparse.

import { blank, contextOf, h, type Size } from "../base/dom";
import type { Coloring } from "../color/coloring";
import { toCss } from "../color/ramps";
import { dark } from "../color/theme";

/** Up to this many points in view, each is drawn as a disc. */
const MOST_DISCS = 3000;
/** A point is sparse if the square of this side around it holds no more than `MOST_SPARSE`. */
const [SQUARE, MOST_SPARSE] = [8, 2];
/** The opacity of one point among others, and of a selected one. */
const [FAINTEST, FAINTEST_SELECTED] = [0.36, 0.6];
/** The grid reaches this far beyond the view, so that no stamp needs a check of its bounds. */
const RIM = 3;
/** A cell sums its points, their say in its colour, and their red, green and blue times that say. */
const CELL = 5;
/** The say of each layer. A row with a value outweighs hundreds without, as if it lay on top of them. */
const SAY = new Float32Array(256).map((_, layer) => (layer === 0 ? 0.002 : layer ** 3));

interface Tap {
  step: number;
  weight: number;
}

function disc(radius: number, width: number): Tap[] {
  const steps = Array.from({ length: 2 * RIM + 1 }, (_, i) => i - RIM);
  return steps
    .flatMap((y) => steps.map((x) => ({ step: y * width + x, weight: Math.min(1, radius + 0.5 - Math.hypot(x, y)) })))
    .filter(({ weight }) => weight > 0);
}

function addTo(cells: Float32Array, cell: number, color: number, layer: number): void {
  const at = CELL * cell;
  const say = SAY[layer];
  cells[at] += 1;
  cells[at + 1] += say;
  cells[at + 2] += say * (color & 255);
  cells[at + 3] += say * ((color >> 8) & 255);
  cells[at + 4] += say * ((color >> 16) & 255);
}

/** Paints all rows on one canvas and the selected ones on another, so that a new selection leaves the first as it is. */
export class DensityPainter {
  readonly all = h("canvas", { class: "layer" });
  readonly selected = h("canvas", { class: "layer" });
  private drawn?: { size: Size; spots: Float32Array; coloring: Coloring };
  /** The cell of each row. Those out of view have cell 0, which lies in the rim and stays empty. */
  private places = new Uint32Array();
  private cells = new Float32Array();
  private selectedCells = new Float32Array();
  private counts = new Uint32Array();
  private smooth = new Float32Array();
  private image = new ImageData(1, 1);

  paintAll(size: Size, spots: Float32Array, coloring: Coloring, flags: Uint8Array): void {
    this.prepare(Math.ceil(size.width) + 2 * RIM, Math.ceil(size.height) + 2 * RIM, flags.length);
    this.drawn = { size, spots, coloring };
    this.paint(this.all, this.cells, this.gather(spots, coloring, flags), flags, FAINTEST);
  }

  /** The flagged rows among those that were last painted. */
  paintSelected(flags: Uint8Array): void {
    if (!this.drawn) return;
    this.tally(flags);
    const count = this.takeWholeCells();
    this.gatherSharedCells(this.drawn.coloring, flags);
    this.paint(this.selected, this.selectedCells, count, flags, FAINTEST_SELECTED);
  }

  private paint(
    canvas: HTMLCanvasElement,
    cells: Float32Array,
    count: number,
    flags: Uint8Array,
    faintest: number,
  ): void {
    if (!this.drawn) return;
    const { size, spots, coloring } = this.drawn;
    const room = Math.sqrt((size.width * size.height) / count);
    if (count <= MOST_DISCS) {
      const context = blank(canvas, size);
      const radius = Math.min(4, 1.4 + room / 16);
      context.globalAlpha = 0.9;
      for (const row of this.inView(flags).sort((a, b) => coloring.layers[a] - coloring.layers[b])) {
        context.fillStyle = toCss(coloring.colors[row]);
        context.beginPath();
        context.arc(spots[2 * row], spots[2 * row + 1], radius, 0, 2 * Math.PI);
        context.fill();
      }
      return;
    }
    const filled = this.spread(cells, disc(Math.max(0.8, Math.min(1.8, 0.6 + room / 6)), this.image.width));
    this.shade(faintest, this.perLogDensity());
    this.markSparse(cells, filled, disc(Math.min(2, 1.3 + room / 12), this.image.width));
    const [width, height] = [this.image.width - 2 * RIM, this.image.height - 2 * RIM];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    contextOf(canvas).putImageData(this.image, -RIM, -RIM);
  }

  private prepare(width: number, height: number, rows: number): void {
    if (rows !== this.places.length) this.places = new Uint32Array(rows);
    if (width === this.image.width && height === this.image.height) {
      this.cells.fill(0);
      return;
    }
    [this.cells, this.selectedCells, this.smooth] = [0, 1, 2].map(() => new Float32Array(CELL * width * height));
    this.counts = new Uint32Array(width * height);
    this.image = new ImageData(width, height);
  }

  private inView(flags: Uint8Array): number[] {
    const rows: number[] = [];
    for (let row = 0; row < flags.length; row++) if (flags[row] && this.places[row]) rows.push(row);
    return rows;
  }

  /** Sums the rows in view into their cells, and counts them. */
  private gather(spots: Float32Array, { colors, layers }: Coloring, flags: Uint8Array): number {
    const { cells, places } = this;
    const { width, height } = this.image;
    const right = width - 2 * RIM;
    const bottom = height - 2 * RIM;
    let count = 0;
    places.fill(0);
    for (let row = 0; row < flags.length; row++) {
      const x = spots[2 * row];
      const y = spots[2 * row + 1];
      if (flags[row] === 0 || !(x >= 0 && y >= 0 && x < right && y < bottom)) continue;
      count++;
      places[row] = ((y | 0) + RIM) * width + (x | 0) + RIM;
      addTo(cells, places[row], colors[row], layers[row]);
    }
    return count;
  }

  private tally(flags: Uint8Array): void {
    const { counts, places } = this;
    counts.fill(0);
    for (let row = 0; row < places.length; row++) counts[places[row]] += flags[row];
    counts[0] = 0;
  }

  /** A lasso holds most cells whole or not at all, and their sums are known. This leaves a count only in the others,
   * and returns the number of selected rows in view. */
  private takeWholeCells(): number {
    const { counts, cells, selectedCells } = this;
    let count = 0;
    selectedCells.fill(0);
    for (let cell = 0, at = 0; cell < counts.length; cell++, at += CELL) {
      count += counts[cell];
      if (counts[cell] === 0 || counts[cell] !== cells[at]) continue;
      for (let part = at; part < at + CELL; part++) selectedCells[part] = cells[part];
      counts[cell] = 0;
    }
    return count;
  }

  private gatherSharedCells({ colors, layers }: Coloring, flags: Uint8Array): void {
    const { counts, places, selectedCells } = this;
    for (let row = 0; row < places.length; row++) {
      if ((counts[places[row]] & -flags[row]) !== 0) addTo(selectedCells, places[row], colors[row], layers[row]);
    }
  }

  /** Spreads each cell over a disc, and returns those that hold points. */
  private spread(cells: Float32Array, taps: Tap[]): number[] {
    const { smooth } = this;
    const steps = Int32Array.from(taps, ({ step }) => CELL * step);
    const weights = Float32Array.from(taps, ({ weight }) => weight);
    const filled: number[] = [];
    smooth.fill(0);
    for (let at = 0; at < cells.length; at += CELL) {
      if (cells[at] === 0) continue;
      filled.push(at / CELL);
      for (let tap = 0; tap < steps.length; tap++) {
        const to = at + steps[tap];
        const weight = weights[tap];
        smooth[to] += weight * cells[at];
        smooth[to + 1] += weight * cells[at + 1];
        smooth[to + 2] += weight * cells[at + 2];
        smooth[to + 3] += weight * cells[at + 3];
        smooth[to + 4] += weight * cells[at + 4];
      }
    }
    return filled;
  }

  /** The scale ends at a few times the density that a typical point meets, so one dense spot does not take all of it. */
  private perLogDensity(): number {
    const { smooth } = this;
    let sum = 0;
    let squares = 0;
    for (let at = 0; at < smooth.length; at += CELL) {
      sum += smooth[at];
      squares += smooth[at] * smooth[at];
    }
    return 1 / Math.log(Math.max(6, (2.5 * squares) / sum));
  }

  /** A crowd is more opaque, and further from the colour of the page, by the logarithm of its density. */
  private shade(faintest: number, perLog: number): void {
    const { smooth } = this;
    const { data } = this.image;
    const ink = dark.value ? 255 : 0;
    data.fill(0);
    for (let at = 0, to = 0; at < smooth.length; at += CELL, to += 4) {
      const count = smooth[at];
      if (count === 0) continue;
      const level = count > 1 ? Math.min(1.2, Math.log(count) * perLog) : 0;
      const depth = level > 0.65 ? 0.8 * (level - 0.65) : 0;
      const share = (1 - depth) / smooth[at + 1];
      data[to] = smooth[at + 2] * share + ink * depth;
      data[to + 1] = smooth[at + 3] * share + ink * depth;
      data[to + 2] = smooth[at + 4] * share + ink * depth;
      data[to + 3] = 255 * (faintest * Math.min(1, count) + (1 - faintest) * 1.5 * level * level + 0.2 * level);
    }
  }

  private markSparse(cells: Float32Array, filled: number[], taps: Tap[]): void {
    const { data, width, height } = this.image;
    const across = Math.ceil(width / SQUARE);
    const squareOf = (cell: number) => ((cell / width / SQUARE) | 0) * across + (((cell % width) / SQUARE) | 0);
    const counts = new Float32Array(across * Math.ceil(height / SQUARE));
    for (let i = 0; i < filled.length; i++) counts[squareOf(filled[i])] += cells[CELL * filled[i]];
    for (const cell of filled.filter((one) => counts[squareOf(one)] <= MOST_SPARSE)) {
      for (const { step, weight } of taps) {
        const to = 4 * (cell + step);
        for (let part = 0; part < 3; part++) data[to + part] = cells[CELL * cell + 2 + part] / cells[CELL * cell + 1];
        data[to + 3] = Math.max(data[to + 3], 210 * weight);
      }
    }
  }
}
