import type { Rows } from "./rows";
import type { RowDetails, Run, Statistics, TablePage } from "./types";

/** Where the page reads a run: the server, or the data inside a shared file. */
export interface Source {
  readonly live: boolean;
  /** Says so if only some rows have values. */
  readonly sampling: string;
  /** The body of a route under api/. */
  bytes(route: string): Promise<ArrayBuffer>;
  column(index: number): Promise<Float32Array>;
  details(row: number): Promise<RowDetails>;
  statistics(rows: Rows): Promise<Statistics>;
  table(rows: Rows, first: number, count: number): Promise<TablePage>;
  tableFile(rows: Rows): Promise<Blob>;
}

export function parse(bytes: ArrayBuffer): unknown {
  return JSON.parse(new TextDecoder().decode(bytes));
}

export interface MapData {
  run: Run;
  coordinates: Float32Array;
  names: string[];
}

export async function readMap(source: Source): Promise<MapData> {
  const [run, coordinates, names] = await Promise.all(["run", "coordinates", "names"].map((one) => source.bytes(one)));
  return { run: parse(run) as Run, coordinates: new Float32Array(coordinates), names: parse(names) as string[] };
}

export async function readPicture(source: Source, route: string): Promise<ImageBitmap> {
  return createImageBitmap(new Blob([await source.bytes(route)]));
}
