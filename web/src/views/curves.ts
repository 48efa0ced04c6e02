// What a chart does to a spectrum before it draws it.

import type { Run } from "../data/types";

export type Values = ArrayLike<number | null>;

/** Fewer bands than this are set apart by design, and are joined whatever lies between them. */
const LEAST_CONTIGUOUS = 25;
/** A step between bands that is this many times the usual one there has lost a band. */
const WIDE_STEP = 1.8;

/** The columns before which bands are missing from the input itself. */
function breaksOf({ wavelengths, column_names }: Run): Set<number> {
  const numbers = column_names.map((name) => Number(/^band\s*(\d+)$/i.exec(name)?.[1]));
  const steps = wavelengths.slice(1).map((wavelength, i) => Math.abs(wavelength - wavelengths[i]));
  const isWide = (step: number) => {
    const near = steps.slice(Math.max(0, step - 5), step + 6).sort((a, b) => a - b);
    return wavelengths.length >= LEAST_CONTIGUOUS && steps[step] > WIDE_STEP * near[near.length >> 1];
  };
  return new Set([
    ...steps.flatMap((_, step) => (isWide(step) ? [step + 1] : [])),
    ...numbers.flatMap((number, column) => (number > numbers[column - 1] + 1 ? [column] : [])),
  ]);
}

/** Cuts columns into unbroken runs that have values, so that dropped and dead bands show as gaps. */
export function stretcher(run: Run, columns: number[]): (values: Values) => number[][] {
  const breaks = breaksOf(run);
  return (values) => {
    const runs: number[][] = [];
    for (const column of columns.filter((one) => Number.isFinite(values[one]))) {
      const last = runs.at(-1);
      if (last?.at(-1) === column - 1 && !breaks.has(column)) last.push(column);
      else runs.push([column]);
    }
    return runs;
  };
}

/** The upper convex hull of a spectrum, at each of its columns. NaN where it is not above zero. */
export function continuumOf(values: Values, columns: number[], along: (column: number) => number): Float64Array {
  const points = columns
    .map((column) => ({ column, x: along(column), y: values[column] ?? NaN }))
    .filter(({ y }) => Number.isFinite(y))
    .sort((a, b) => a.x - b.x);
  const hull: typeof points = [];
  for (const next of points) {
    while (hull.length >= 2) {
      const [a, b] = hull.slice(-2);
      if ((b.y - a.y) * (next.x - a.x) > (next.y - a.y) * (b.x - a.x)) break;
      hull.pop();
    }
    hull.push(next);
  }
  const heights = new Float64Array(values.length).fill(NaN);
  for (const { column, x } of points) {
    const after = hull.findIndex((corner) => corner.x >= x);
    const [a, b] = [hull[Math.max(0, after - 1)], hull[after]];
    const height = b.x > a.x ? a.y + ((b.y - a.y) * (x - a.x)) / (b.x - a.x) : b.y;
    if (height > 0) heights[column] = height;
  }
  return heights;
}
