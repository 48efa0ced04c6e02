import type { Rows } from "./rows";
import type { Order, RowDetails, Run, Statistics, TablePage } from "./types";

/** Where the page reads a run: the server, or the data inside a shared file. */
export interface Source {
  readonly live: boolean;
  /** Says so if only some rows have values. */
  readonly sampling: string;
  /** The body of a route under api/. */
  bytes(route: string): Promise<ArrayBuffer>;
  /** Whether a shared file has the answer of this route. */
  carries?(route: string): boolean;
  column(index: number): Promise<Float32Array>;
  details(row: number): Promise<RowDetails>;
  statistics(rows: Rows): Promise<Statistics>;
  table(rows: Rows, first: number, count: number, order?: Order | null): Promise<TablePage>;
  /** The rows whose name, label or other text holds this text. */
  matches(text: string, total: number): Promise<Rows>;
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
  const about = parse(run) as Run;
  if (source.carries)
    Object.assign(about.can, { inverse: source.carries("inverse/grid"), group: source.carries("groups") });
  return { run: about, coordinates: new Float32Array(coordinates), names: parse(names) as string[] };
}

export async function readPicture(source: Source, route: string): Promise<ImageBitmap> {
  return createImageBitmap(new Blob([await source.bytes(route)]));
}
