// Asks the server what lies at the probe, whenever the probe, the settings or the map change.

import { serial } from "../base/activity";
import { watch } from "../base/cell";
import { request } from "../data/server";
import type { NewPoint, Probe, State } from "../state";

const FAR_REMOTENESS = 3;

function between(from: number[], to: number[], share: number): number[] {
  return from.map((value, axis) => value + share * (to[axis] - value));
}

function alongCurve(path: number[][], count: number): number[][] {
  const reached = [0];
  for (let i = 1; i < path.length; i++) {
    reached.push(reached[i - 1] + Math.hypot(...path[i].map((value, axis) => value - path[i - 1][axis])));
  }
  let leg = 1;
  return Array.from({ length: count }, (_, i) => {
    const wanted = (reached[path.length - 1] * i) / (count - 1);
    while (leg < path.length - 1 && reached[leg] < wanted) leg++;
    return between(path[leg - 1], path[leg], (wanted - reached[leg - 1]) / (reached[leg] - reached[leg - 1] || 1));
  });
}

/** The corners go clockwise from the top left, and the grid line by line. */
function overRectangle([a, b, c, d]: number[][], count: number): number[][] {
  const side = Math.max(2, Math.round(Math.sqrt(count)));
  return Array.from({ length: side * side }, (_, i) => {
    const down = Math.floor(i / side) / (side - 1);
    return between(between(a, d, down), between(b, c, down), (i % side) / (side - 1));
  });
}

export function positionsOf({ shape, outline }: Probe, count: number): number[][] {
  return shape === "point" ? outline : (shape === "curve" ? alongCurve : overRectangle)(outline, count);
}

export function inverseQuery(state: State): string {
  return `neighbors=${encodeURIComponent(state.neighbors.value)}&neighbors-from=${state.neighborsFrom.value}`;
}

export function requestInverse(state: State, positions: number[][], format: "values" | "pictures" | "csv") {
  return request("POST", `inverse?${inverseQuery(state)}&format=${format}`, Float32Array.from(positions.flat()));
}

/** A shared file holds answers on a grid over the map. Each position gets the nearest. */
async function lookUp({ source, run, answer, probeCount }: State, probe: Probe): Promise<void> {
  const [grid, { dims, image }] = [await source.bytes("inverse/grid"), run];
  const [count, neighbors] = new Uint32Array(grid, 0, 2);
  const width = image ? 2 : 2 + run.columns;
  const places = new Float32Array(grid, 8, count * dims);
  const answers = new Float32Array(grid, 8 + places.byteLength, count * width);
  const pictures = new Uint8ClampedArray(grid, answers.byteOffset + answers.byteLength);
  const points = positionsOf(probe, probeCount.value).map((wanted): NewPoint => {
    let [best, least] = [0, Infinity];
    for (let i = 0; i < count; i++) {
      const gap = Math.hypot(places[i * dims] - wanted[0], dims > 1 ? places[i * dims + 1] - wanted[1] : 0);
      if (gap < least) [best, least] = [i, gap];
    }
    const numbers = Float64Array.from(answers.subarray(best * width, (best + 1) * width));
    const size = image ? 4 * image.thumb_width * image.thumb_height : 0;
    const picture = image && new ImageData(pictures.slice(best * size, (best + 1) * size), image.thumb_width);
    const position = Array.from(places.subarray(best * dims, (best + 1) * dims));
    return { position, distance: numbers[0], far: numbers[1] > FAR_REMOTENESS, values: numbers.subarray(2), picture };
  });
  answer.value = { shape: probe.shape, points, neighbors: String(neighbors) };
}

async function invert(state: State, probe: Probe): Promise<void> {
  const { image, columns } = state.run;
  const positions = positionsOf(probe, state.probeCount.value);
  const response = await requestInverse(state, positions, image ? "pictures" : "values");
  const bytes = await response.arrayBuffer();
  const width = image ? 2 : 2 + columns;
  const points = positions.map((position, i): NewPoint => {
    const numbers = new Float64Array(bytes, 8 * width * i, width);
    const size = image ? 4 * image.width * image.height : 0;
    const pixels = new Uint8ClampedArray(bytes, 8 * width * positions.length + size * i, size);
    const picture = image && new ImageData(pixels, image.width);
    return { position, distance: numbers[0], far: numbers[1] > FAR_REMOTENESS, values: numbers.subarray(2), picture };
  });
  state.answer.value = { shape: probe.shape, points, neighbors: response.headers.get("X-Neighbors") ?? "" };
}

export function keepInverted(state: State): void {
  const { probe, probeCount, neighbors, neighborsFrom, map, answer } = state;
  const update = serial(async () => {
    try {
      if (probe.value) await (state.source.live ? invert : lookUp)(state, probe.value);
      else answer.value = null;
    } catch (error) {
      answer.value = null;
      throw error;
    }
  });
  watch([probe, probeCount, neighbors, neighborsFrom, map], update);
}
