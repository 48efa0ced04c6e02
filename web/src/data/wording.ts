// What the rows and columns of each kind of run are called.

import { short } from "../base/format";
import type { MapData } from "./source";
import type { Run } from "./types";

export function rowNoun(run: Run): string {
  return run.search ? "point" : { scene: "pixel", images: "image", table: "row", distances: "object" }[run.kind];
}

export function columnNoun(run: Run): string {
  return run.search ? "parameter" : run.kind === "scene" ? "band" : "column";
}

/** What the inverse gives. */
export function answerNoun(run: Run): string {
  return run.search ? "parameters" : run.kind === "images" ? "image" : hasSpectra(run) ? "spectrum" : "values";
}

export function hasSpectra(run: Run): boolean {
  return run.kind === "scene" || run.wavelengths.length > 0;
}

export function columnName(run: Run, column: number): string {
  if (run.wavelengths.length > 0) return `Band ${column + 1}, ${short(run.wavelengths[column])} nm`;
  return run.column_names[column];
}

export function usedColumns(run: Run): number[] {
  const unused = new Set(run.unused_columns);
  return run.column_names.map((_, column) => column).filter((column) => !unused.has(column));
}

/** The rows of the input, without the empty pixels between and beside several scenes. */
export function ownRows({ rows, scenes }: Run): number {
  return scenes.length > 1 ? scenes.reduce((sum, { width, height }) => sum + width * height, 0) : rows;
}

export function rowName({ run, names }: MapData, row: number): string {
  if (run.grid) {
    const [line, column] = [Math.floor(row / run.grid.width), (row % run.grid.width) + 1];
    const scene = run.scenes.length > 1 && run.scenes.find(({ first_line, height }) => line < first_line + height);
    return scene
      ? `${scene.name}, line ${line - scene.first_line + 1}, column ${column}`
      : `Line ${line + 1}, column ${column}`;
  }
  return names.at(row) ?? `${run.kind === "images" ? "Image" : "Row"} ${row + 1}`;
}

/** A name for a file that the page hands out. */
export function fileName(run: Run, ending: string): string {
  const stem = run.title.replace(/\.\w{1,5}$/, "").replace(/[^\p{L}\p{N}_-]+/gu, "-");
  return `${stem.slice(0, 60) || "lowland"}-${ending}`;
}
