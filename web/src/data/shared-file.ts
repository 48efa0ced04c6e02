// A shared file has no server behind it, so the page reads columns, means and tables from the rows that it carries.

import { counted, csv, whole } from "../base/format";
import type { Rows } from "./rows";
import { parse, type Source } from "./source";
import type { RowDetails, Run, Statistics, TablePage } from "./types";
import { rowNoun } from "./wording";

function decode(base64: string): ArrayBuffer {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes.buffer;
}

export class SharedFile implements Source {
  readonly live = false;
  readonly sampling: string;
  private readonly entries: Map<string, string>;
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
    const partial = this.width > 0 && carried.length < this.run.rows;
    this.sampling = partial
      ? `This file holds the values of ${whole(carried.length)} of the ${counted(this.run.rows, rowNoun(this.run))}.`
      : "";
  }

  private entry(key: string): ArrayBuffer {
    return decode(this.entries.get(key) ?? "");
  }

  private value(row: number, column: number): number {
    return this.places[row] < 0 ? NaN : this.values[this.places[row] * this.width + column];
  }

  private valuesOf(row: number): number[] {
    return Array.from({ length: this.width }, (_, column) => this.value(row, column));
  }

  bytes(route: string): Promise<ArrayBuffer> {
    if (this.entries.has(`api/${route}`)) return Promise.resolve(this.entry(`api/${route}`));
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

  table(rows: Rows, first: number, count: number): Promise<TablePage> {
    const { dims, classes, column_names } = this.run;
    const names = parse(this.entry("api/names")) as string[];
    const coordinates = new Float32Array(this.entry("api/coordinates"));
    const labels = new Int32Array(this.entry("api/layers/class"));
    const labelled = labels.length > 0;
    // The shortest decimal that is the same float32.
    const tidy = (value: number) =>
      [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits))).find((near) => Math.fround(near) === value) ??
      null;
    const listed = Array.from(rows.list().subarray(first, first + count));
    return Promise.resolve({
      count: rows.count,
      header: [
        names.length > 0 ? "name" : "row",
        ...Array.from({ length: dims }, (_, axis) => `x${axis + 1}`),
        ...(labelled ? ["label"] : []),
        ...column_names.slice(0, this.width),
      ],
      rows: listed,
      cells: listed.map((row) => [
        names.at(row) ?? row + 1,
        ...Array.from(coordinates.subarray(row * dims, (row + 1) * dims), tidy),
        ...(labelled ? [labels[row] < 0 ? null : classes[labels[row]].name] : []),
        ...this.valuesOf(row).map(tidy),
      ]),
    });
  }

  async tableFile(rows: Rows): Promise<Blob> {
    const { header, cells } = await this.table(rows, 0, rows.count);
    return csv([header, ...cells]);
  }
}
