// All that the views share. They talk to each other only through these cells.

import { Cell, derive } from "./base/cell";
import type { Keys } from "./base/gestures";
import type { Memory } from "./base/memory";
import { plain, type Categories, type Coloring } from "./color/coloring";
import { chosenDark } from "./color/theme";
import { Atlas } from "./data/atlas";
import { Rows } from "./data/rows";
import { readMap, type MapData, type Source } from "./data/source";
import type { Classing, Controls, Job, NovelPlace, RowDetails, Run, SelectionEntry, Statistics } from "./data/types";
import { usedColumns } from "./data/wording";
import { thinned } from "./map/draw-order";

/** Enough rows to tell where a class lies. */
const SAMPLE = 20_011;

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
  /** Changes when its rows do. */
  stamp: string;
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
  /** What Undo would take back, in words. */
  readonly undoable = new Cell("");
  /** The name of the class that was selected, for as long as it is the selection. */
  private origin: { rows: Rows | null; name: string } = { rows: null, name: "" };
  /** The rows that have a place on this map, and a sample of them. */
  readonly mapped;
  readonly sample;
  /** What an action applies to: the selection, or else the picked row. */
  readonly subject;
  /** Rows that the views should bring into sight; on the map, `closely` or only if they are out of it. */
  readonly sought = new Cell<{ rows: Uint32Array; closely: boolean } | null>(null);

  readonly groups = new Cell<(Classing & { indexes: Int32Array }) | null>(null);
  /** 0 leaves it to Lowland. */
  readonly groupCount = new Cell(0);
  readonly grouping = new Cell(false);
  readonly classes = new Cell<(Classing & { indexes: Int32Array; confidence: Float32Array }) | null>(null);
  readonly outdated = new Cell(false);
  readonly likeness = new Cell<{ values: Float32Array; example: string } | null>(null);
  /** The most novel places, and the one that the user has come to. */
  readonly tour = new Cell<{ places: NovelPlace[]; at: number } | null>(null);
  /** The names of classes are written on the views. */
  readonly named = new Cell(true);
  readonly continuum = new Cell(false);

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
    readonly memory: Memory,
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
    this.sample = derive([this.mapped], () => thinned(this.mapped.value.list(), SAMPLE));
    this.subject = derive([this.selection, this.picked], () => {
      const row = this.picked.value;
      return this.selection.value ?? (row === null ? null : Rows.only(this.run.rows, row));
    });
    const cells = { colorBy: this.colorBy, groupCount: this.groupCount, named: this.named, continuum: this.continuum };
    for (const [name, cell] of Object.entries<Cell<unknown>>(cells)) memory.keep(name, cell);
    memory.keep("dark", chosenDark);
    memory.keep("column", this.column, (column) => column < run.columns);
    memory.keep("picked", this.picked, (row) => row === null || this.mapped.value.has(row));
    memory.keep("tool", this.tool, (tool) => tool === "lasso");
    memory.keep("tab", this.tab, (tab) => tab === "Point" || (tab === "Re-fit" && run.can.fit));
  }

  get hasNovelty(): boolean {
    return this.run.layers.some(({ key }) => key === "novelty");
  }

  get selectionName(): string {
    return this.origin.rows === this.selection.value ? this.origin.name : "";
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

  /** A click picks a row. With Shift or Alt it adds the row to the selection, or takes it out. */
  touch(row: number, keys: Keys): void {
    if (!keys.shiftKey && !keys.altKey) {
      this.pick(row);
      return;
    }
    this.selection.value = this.subject.value;
    this.picked.value = null;
    this.select(Rows.only(this.run.rows, row), keys);
  }

  /** Rows that are not on the map are never selected. */
  select(wanted: Rows | ((row: number) => boolean), keys: Keys = {}, name = ""): void {
    const [mapped, before] = [this.mapped.value, this.selection.value];
    const found = wanted instanceof Rows ? wanted : Rows.where(this.run.rows, wanted);
    const changed = keys.altKey ? (before ?? mapped).without(found) : keys.shiftKey ? before?.with(found) : undefined;
    const rows = (changed ?? found).within(mapped);
    this.selection.value = rows.count > 0 ? rows : null;
    this.origin = { rows, name: changed ? "" : name };
    this.tab.value = "Selection";
  }

  selectClass({ indexes, categories, otherwise }: Categories, index: number, keys: Keys = {}): void {
    this.select((row) => indexes[row] === index, keys, index < 0 ? otherwise : categories[index].name);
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
    this.groups.value = this.likeness.value = this.tour.value = null;
    this.edition.value++;
    if (this.tool.value === "controls" && !this.controls.value) this.tool.value = "pan";
  }
}
