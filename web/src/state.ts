// All that the views share. They talk to each other only through these cells.

import { Cell, derive } from "./base/cell";
import { plain, type Coloring } from "./color/coloring";
import { Atlas } from "./data/atlas";
import { Rows } from "./data/rows";
import { readMap, type MapData, type Source } from "./data/source";
import type { Controls, Job, RowDetails, Run, SelectionEntry, Statistics } from "./data/types";
import { usedColumns } from "./data/wording";

export type Shape = "point" | "curve" | "rectangle";
export type ToolName = "pan" | "lasso" | "controls" | Shape;
export type Tab = "Selection" | "Point" | "Inverse" | "Re-fit";

/** Where the user asks for the inverse: one position, the positions along a curve, or four corners. */
export interface Probe {
  shape: Shape;
  outline: number[][];
}

export interface NewPoint {
  position: number[];
  distance: number;
  far: boolean;
  values: Float64Array;
  picture: ImageData | null;
}

export interface Answer {
  shape: Shape;
  points: NewPoint[];
  neighbors: string;
}

export interface SavedSelection extends SelectionEntry {
  rows: Rows;
  statistics: Statistics | null;
}

export class State {
  readonly map: Cell<MapData>;
  readonly atlas: Atlas | null;
  /** Coordinates on their way: during the drag of a control point, or a frame of a fit in units of its own. */
  readonly moving = new Cell<{ coordinates: Float32Array; ownUnits: boolean } | null>(null);
  /** Rises when the map is a new one, which the view should frame afresh. */
  readonly edition = new Cell(0);

  readonly tool = new Cell<ToolName>("pan");
  readonly tab = new Cell<Tab>("Selection");
  readonly colorBy = new Cell("");
  readonly column: Cell<number>;
  readonly coloring: Cell<Coloring>;

  readonly hovered = new Cell<number | null>(null);
  readonly picked = new Cell<number | null>(null);
  readonly details = new Cell<(RowDetails & { row: number }) | null>(null);
  readonly selection = new Cell<Rows | null>(null);
  readonly saved = new Cell<SavedSelection[]>([]);
  readonly mapped;

  readonly probe = new Cell<Probe | null>(null);
  readonly probeCount: Cell<number>;
  readonly neighbors = new Cell("auto");
  readonly neighborsFrom = new Cell<"map" | "data">("map");
  readonly answer = new Cell<Answer | null>(null);

  readonly controls: Cell<Controls | null>;
  readonly history = new Cell<Controls[]>([]);
  readonly job = new Cell<Job | null>(null);
  readonly running = derive([this.job], () => this.job.value?.kind ?? null);
  /** The method in the form for a re-fit. */
  readonly method: Cell<string>;

  constructor(
    readonly source: Source,
    map: MapData,
  ) {
    const { run } = map;
    this.map = new Cell(map);
    this.atlas = run.image && new Atlas(source, run.image);
    this.column = new Cell(usedColumns(run).at(0) ?? 0);
    this.coloring = new Cell(plain(run.rows));
    this.probeCount = new Cell(run.search ? 100 : 16);
    this.controls = new Cell(run.controls);
    this.method = new Cell(run.method);
    this.mapped = derive([this.map], () => {
      const { run, coordinates } = this.map.value;
      return Rows.where(run.rows, (row) => !Number.isNaN(coordinates[row * run.dims]));
    });
  }

  get run(): Run {
    return this.map.value.run;
  }

  positionOf(row: number): number[] {
    const { run, coordinates } = this.map.value;
    return Array.from(coordinates.subarray(row * run.dims, (row + 1) * run.dims));
  }

  pick(row: number): void {
    this.picked.value = row;
    this.tab.value = "Point";
  }

  /** Shift adds to the selection and Alt takes from it. Rows that are not on the map are never selected. */
  select(belongs: (row: number) => boolean, keys: { shiftKey?: boolean; altKey?: boolean } = {}): void {
    const mapped = this.mapped.value;
    const before = this.selection.value;
    let rule = belongs;
    if (keys.altKey) rule = (row) => (before ?? mapped).has(row) && !belongs(row);
    else if (keys.shiftKey && before) rule = (row) => before.has(row) || belongs(row);
    const rows = Rows.where(this.run.rows, (row) => mapped.has(row) && rule(row));
    this.selection.value = rows.count > 0 ? rows : null;
    this.tab.value = "Selection";
  }

  clear(): void {
    this.selection.value = this.picked.value = this.probe.value = null;
  }

  /** Reads the map again, after the server has changed it. */
  async reload(): Promise<void> {
    const map = await readMap(this.source);
    if (map.run.rows !== this.run.rows) {
      this.selection.value = null;
      this.coloring.value = plain(map.run.rows);
    }
    if (map.run.dims !== this.run.dims) this.probe.value = this.answer.value = null;
    this.map.value = map;
    this.controls.value = map.run.controls;
    this.moving.value = null;
  }

  /** Forgets what belonged to the layout before. */
  startAfresh(): void {
    this.probe.value = null;
    this.history.value = [];
    this.edition.value++;
    if (this.tool.value === "controls" && !this.controls.value) this.tool.value = "pan";
  }
}
