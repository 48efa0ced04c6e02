// A shared file has no server behind it, so the page reads columns, means and tables from the rows that it carries.

import { counted, csv, whole, type Field } from "../base/format";
import { Rows } from "./rows";
import { parse, type Source } from "./source";
import type { Order, RowDetails, Run, Statistics, TablePage } from "./types";
import { rowNoun } from "./wording";

function decode(base64: string): ArrayBuffer {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes.buffer;
}

/** Numbers come before text, and empty cells last. */
function compare(a: Field, b: Field, falling: boolean): number {
  const rank = (cell: Field) => (cell === null || cell === "" ? 2 : Number.isNaN(Number(cell)) ? 1 : 0);
  if (rank(a) !== rank(b) || rank(a) === 2) return rank(a) - rank(b);
  const rising = rank(a) === 0 ? Number(a) - Number(b) : String(a).localeCompare(String(b), "en", { numeric: true });
  return falling ? -rising : rising;
}

/** The shortest decimal that is the same float32. */
function tidy(value: number): number | null {
  return (
    [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits))).find((near) => Math.fround(near) === value) ?? null
  );
}

export class SharedFile implements Source {
  readonly live = false;
  readonly sampling: string;
  private readonly entries: Map<string, string>;
  private readonly decoded = new Map<string, ArrayBuffer>();
  private readonly run: Run;
  private readonly values: Float32Array;
  private readonly width: number;
  /** Where each row lies in `values`, or −1: a large input is carried as a sample. */
  private readonly places: Int32Array;

  constructor(json: string) {
    this.entries = new Map(Object.entries(JSON.parse(json) as Record<string, string>));
    this.run = parse(this.entry("api/run")) as Run;
    this.values = new Float32Array(this.entry("values"));
    this.width = this.values.length > 0 ? this.run.columns : 0;
    this.places = new Int32Array(this.run.rows).fill(-1);
    const carried = new Uint32Array(this.entry("value-rows"));
    carried.forEach((row, place) => (this.places[row] = place));
    const partial = this.width > 0 && carried.length < this.run.mapped;
    this.sampling = partial
      ? `This file holds the values of ${whole(carried.length)} of the ${counted(this.run.mapped, rowNoun(this.run))}.`
      : "";
  }

  private entry(key: string): ArrayBuffer {
    const bytes = this.decoded.get(key) ?? decode(this.entries.get(key) ?? "");
    this.decoded.set(key, bytes);
    return bytes;
  }

  private value(row: number, column: number): number {
    return this.places[row] < 0 ? NaN : this.values[this.places[row] * this.width + column];
  }

  private valuesOf(row: number): number[] {
    return Array.from({ length: this.width }, (_, column) => this.value(row, column));
  }

  carries(route: string): boolean {
    return this.entries.has(`api/${route}`);
  }

  bytes(route: string): Promise<ArrayBuffer> {
    if (this.carries(route)) return Promise.resolve(this.entry(`api/${route}`));
    return Promise.reject(new Error(`This file lacks "${route}". Share the run again from \`lowland explore\`.`));
  }

  column(index: number): Promise<Float32Array> {
    return Promise.resolve(new Float32Array(this.run.rows).map((_, row) => this.value(row, index)));
  }

  details(row: number): Promise<RowDetails> {
    const values = this.places[row] < 0 ? [] : this.valuesOf(row);
    return Promise.resolve({ values, neighbors: [], rebuilt: [], error: null });
  }

  statistics(rows: Rows): Promise<Statistics> {
    const carried = rows.list().filter((row) => this.places[row] >= 0);
    const [counts, means, squares] = [0, 1, 2].map(() => new Float64Array(this.width));
    for (const row of carried) {
      for (let column = 0; column < this.width; column++) {
        const value = this.value(row, column);
        if (!Number.isFinite(value)) continue;
        const step = value - means[column];
        means[column] += step / ++counts[column];
        squares[column] += step * (value - means[column]);
      }
    }
    return Promise.resolve({
      count: rows.count,
      used: carried.length,
      mean: Array.from(means, (mean, column) => (counts[column] > 0 ? mean : null)),
      deviation: Array.from(squares, (sum, column) => Math.sqrt(sum / counts[column])),
    });
  }

  /** Each column of the table, with its cell for a row. */
  private columns(): [string, (row: number) => Field][] {
    const { dims, classes, column_names, layers } = this.run;
    const names = parse(this.entry("api/names")) as string[];
    const coordinates = new Float32Array(this.entry("api/coordinates"));
    type Column = [string, (row: number) => Field];
    const carried = layers.flatMap(({ key, title, type, classes: own = classes }): Column[] => {
      if (key !== "class" && !key.startsWith("carried-")) return [];
      const bytes = this.entry(`api/layers/${key}`);
      const [numbers, indexes] = [new Float32Array(bytes), new Int32Array(bytes)];
      const word = (row: number) => (indexes[row] < 0 ? null : own[indexes[row]].name);
      return [[key === "class" ? "label" : title, type === "values" ? (row) => tidy(numbers[row]) : word]];
    });
    return [
      [names.length > 0 ? "name" : "row", (row) => names.at(row) ?? row + 1],
      ...Array.from({ length: dims }, (_, axis): Column => [
        `x${axis + 1}`,
        (row) => tidy(coordinates[row * dims + axis]),
      ]),
      ...carried,
      ...column_names
        .slice(0, this.width)
        .map((name, column): Column => [name, (row) => tidy(this.value(row, column))]),
    ];
  }

  table(rows: Rows, first: number, count: number, order?: Order | null): Promise<TablePage> {
    const columns = this.columns();
    let listed = Array.from(rows.list());
    if (order) {
      const keyed = listed.map((row) => ({ row, key: columns[order.column][1](row) }));
      listed = keyed.sort((a, b) => compare(a.key, b.key, order.falling)).map(({ row }) => row);
    }
    listed = listed.slice(first, first + count);
    const cells = listed.map((row) => columns.map(([, cell]) => cell(row)));
    return Promise.resolve({ count: rows.count, header: columns.map(([name]) => name), rows: listed, cells });
  }

  matches(text: string, total: number): Promise<Rows> {
    const all = this.columns();
    const searched = [all[0], ...all.slice(1 + this.run.dims, all.length - this.width)];
    const holds = (cell: Field) =>
      String(cell ?? "")
        .toLowerCase()
        .includes(text.toLowerCase());
    return Promise.resolve(Rows.where(total, (row) => searched.some(([, cell]) => holds(cell(row)))));
  }

  async tableFile(rows: Rows): Promise<Blob> {
    const { header, cells } = await this.table(rows, 0, rows.count);
    return csv([header, ...cells]);
  }
}
