// Images as the marks of the map: as many as fit without overlap, so more of them appear on zooming in.

import { attempt, painter } from "../base/activity";
import { Cell, derive, watch, type Watched } from "../base/cell";
import { blank, h } from "../base/dom";
import type { Spot } from "../base/gestures";
import { toCss } from "../color/ramps";
import { paper } from "../color/theme";
import type { Atlas } from "../data/atlas";
import type { State } from "../state";
import type { Viewport } from "./viewport";

const GAP = 4;

interface Layout {
  rows: number[];
  width: number;
  height: number;
}

function layOut({ selection, run }: State, viewport: Viewport, { shape }: Atlas): Layout {
  const { size } = viewport.camera.value;
  const roomy = 0.45 * Math.sqrt((size.width * size.height) / run.rows);
  const side = Math.min(120, Math.max(38, Math.min(64, roomy)) * viewport.zoom ** 0.25);
  const stretch = Math.sqrt(shape.width / shape.height);
  const layout: Layout = { rows: [], width: side * stretch, height: side / stretch };
  if (!viewport.thumbnails.value) return layout;

  // A cell is the size of a thumbnail with its gap, so it holds one at most, and only the cells around it can clash.
  const [stepX, stepY] = [layout.width + GAP, layout.height + GAP];
  const across = Math.ceil(size.width / stepX) + 3;
  const cells = new Int32Array(across * (Math.ceil(size.height / stepY) + 3)).fill(-1);
  const around = [0, -1, 1].flatMap((down) => [0, -1, 1].map((right) => down * across + right));
  const spots = viewport.spots.value;
  for (const selected of [true, false]) {
    for (let row = 0; row < run.rows; row++) {
      const [x, y] = [spots[2 * row], spots[2 * row + 1]];
      if ((selection.value?.has(row) ?? false) !== selected) continue;
      if (!(x >= 0 && y >= 0 && x <= size.width && y <= size.height)) continue;

      const cell = (Math.floor(y / stepY) + 1) * across + Math.floor(x / stepX) + 1;
      const clashes = (other: number) =>
        other >= 0 && Math.abs(spots[2 * other] - x) < stepX && Math.abs(spots[2 * other + 1] - y) < stepY;
      if (around.some((step) => clashes(cells[cell + step]))) continue;
      cells[cell] = row;
      layout.rows.push(row);
    }
  }
  return layout;
}

export class ThumbnailLayer {
  readonly element = h("canvas", { class: "layer" });
  readonly layout: Watched<Layout>;
  private readonly arrivals = new Cell(0);

  constructor(
    private readonly state: State,
    private readonly viewport: Viewport,
    private readonly atlas: Atlas,
  ) {
    this.layout = derive([viewport.cloud, viewport.camera, viewport.thumbnails, state.selection], () =>
      layOut(state, viewport, atlas),
    );
    watch(
      [this.layout, state.coloring, this.arrivals],
      painter(() => this.paint()),
    );
  }

  rowAt([x, y]: Spot): number | null {
    const { rows, width, height } = this.layout.value;
    const covers = ([left, top]: Spot) => Math.abs(left - x) <= width / 2 && Math.abs(top - y) <= height / 2;
    return rows.find((row) => covers(this.viewport.spotOfRow(row))) ?? null;
  }

  private paint(): void {
    const { rows, width, height } = this.layout.value;
    const { selection, coloring } = this.state;
    const context = blank(this.element, this.viewport.camera.value.size);
    for (const row of rows.filter((row) => this.atlas.has(row))) {
      const [x, y] = this.viewport.spotOfRow(row);
      const box = [
        Math.round(x - width / 2),
        Math.round(y - height / 2),
        Math.round(width),
        Math.round(height),
      ] as const;
      const frame = (margin: number, color: string) => {
        context.fillStyle = color;
        context.fillRect(box[0] - margin, box[1] - margin, box[2] + 2 * margin, box[3] + 2 * margin);
      };
      const classed = coloring.value.key.kind !== "none";
      if (classed) frame(2, toCss(coloring.value.colors[row]));
      // The paper shows through where the image has no data.
      frame(classed ? 0 : 1, paper());
      this.atlas.draw(context, row, ...box);
      if (selection.value && !selection.value.has(row)) frame(2, `${paper()}c8`);
    }
    const awaited = rows.filter((row) => !this.atlas.has(row));
    if (awaited.length === 0) return;
    attempt(async () => {
      await Promise.all(awaited.map((row) => this.atlas.load(row)));
      this.arrivals.value++;
    });
  }
}
