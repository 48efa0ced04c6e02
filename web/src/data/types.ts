// The server's JSON, as docs/reference/explorer-server.md describes it.

import type { Field } from "../base/format";

export type Settings = Record<string, string | number>;

export interface Layer {
  key: string;
  title: string;
  type: "classes" | "values" | "colors";
  meaning: string;
  classes?: Category[];
}

export interface Category {
  name: string;
  color: string;
  /** A shorter name, for the map. */
  tag?: string;
}

export interface Scene {
  name: string;
  width: number;
  height: number;
  first_line: number;
  transform: number[] | null;
  crs: string;
}

export interface Sites {
  has_places: boolean;
  has_depths: boolean;
  x_name: string;
  y_name: string;
  in_degrees: boolean;
  depth_name: string;
  holes: string[];
}

/** Groups that were found, or classes that were learnt. */
export interface Classing {
  classes: Category[];
  verdict: string;
  warnings: string[];
}

export interface NovelPlace {
  row: number;
  novelty: number;
  size: number;
  reason: string;
}

export interface Landmark {
  material: string;
  position: number[];
}

export interface SelectionsState {
  change: string;
  stamps: Record<number, string>;
  outdated: boolean;
}

export interface LibraryAnswer {
  matches: { material: string; name: string; score: number; angle: number; values: (number | null)[] }[];
  verdict: string;
}

export interface Controls {
  rows: number[];
  positions: number[][];
}

export interface ImageShape {
  width: number;
  height: number;
  thumb_width: number;
  thumb_height: number;
}

export interface Run {
  title: string;
  kind: "scene" | "images" | "table" | "distances";
  rows: number;
  mapped: number;
  dims: number;
  method: string;
  settings: Settings;
  verdict: string;
  warnings: string[];
  input_problem: string | null;
  changed: boolean;
  has_classes: boolean;
  columns: number;
  column_names: string[];
  wavelengths: number[];
  unused_columns: number[];
  grid: { width: number; height: number } | null;
  image: ImageShape | null;
  classes: Category[];
  scenes: Scene[];
  rgb: number[];
  sites: Sites | null;
  trail: { name: string; mapped: number; current: boolean }[];
  layers: Layer[];
  controls: Controls | null;
  search: {
    objective: string;
    bounds: [number, number][];
    generations: { generation: number; minima: number; best: number }[];
  } | null;
  can: Record<"inverse" | "fit" | "search" | "save" | "raster" | "drill" | "group" | "classify" | "match", boolean>;
  figures: string[];
}

export interface RowDetails {
  values: (number | null)[];
  neighbors: { row: number; distance: number }[];
  rebuilt: (number | null)[];
  error: number | null;
}

export interface Statistics {
  count: number;
  used: number;
  mean: (number | null)[];
  deviation: (number | null)[];
}

export interface TablePage {
  count: number;
  header: string[];
  rows: number[];
  cells: Field[][];
}

export interface Order {
  column: number;
  falling: boolean;
}

export interface SelectionEntry {
  id: number;
  name: string;
  color: string;
  count: number;
}

export interface Job {
  kind: "fit" | "search" | "save" | "drill" | "classify" | "save-classes";
  state: "idle" | "running" | "done" | "failed" | "cancelled";
  stage: string;
  done: number;
  frame: number;
  error: string | null;
  result: string | null;
}

export interface Option {
  name: string;
  help: string;
  default: string | number;
  words: string[];
  numbers?: { whole: boolean; least: number; most: number | null };
}

export interface Method {
  name: string;
  summary: string;
  takes_distances: boolean;
  options: Option[];
}
