// The ways to colour a run, and the loading of the chosen one.

import { messageOf, serial } from "../base/activity";
import { derive, watch } from "../base/cell";
import { sentence } from "../base/format";
import { notify } from "../base/notices";
import type { Layer } from "../data/types";
import { columnName, columnNoun, rowName, rowNoun } from "../data/wording";
import type { State } from "../state";
import { byCategory, byColors, byValue, plain, type Coloring } from "./coloring";
import { FIELD, HEAT, paletteColor } from "./ramps";

export interface Choice {
  key: string;
  title: string;
  load(): Promise<Coloring> | Coloring;
}

async function byLayer({ source, run }: State, { key, type, title, meaning }: Layer): Promise<Coloring> {
  const bytes = await source.bytes(`layers/${key}`);
  if (type === "colors") return byColors(new Uint32Array(bytes), meaning);
  if (type === "classes") return byCategory(new Int32Array(bytes), run.classes, "Unlabelled");
  const values = new Float32Array(bytes);
  if (key !== "generation" || !run.search) {
    return byValue(values, { title, meaning, ramp: key === "value" ? FIELD : HEAT, lowFirst: key === "value" });
  }
  const count = Math.max(...run.search.generations.map((one) => one.generation)) + 1;
  const generations = Array.from({ length: count }, (_, i) => ({ name: `Generation ${i}`, color: paletteColor(i) }));
  return byCategory(Int32Array.from(values), generations, "None", true);
}

async function byColumn({ source, run, column }: State): Promise<Coloring> {
  const title = columnName(run, column.value);
  return byValue(await source.column(column.value), { title, ramp: FIELD });
}

async function byPivot({ source, run, map, picked }: State): Promise<Coloring> {
  const pivot = picked.value;
  if (pivot === null) return plain(run.rows, `Click any ${rowNoun(run)} to make it the pivot.`);
  const meaning = `Distance in the data from ${rowName(map.value, pivot)}. Dark points far from it are tears; pale ones near it are false neighbours.`;
  const distances = new Float32Array(await source.bytes(`distances/${pivot}`));
  return byValue(distances, { title: "Distance", ramp: FIELD, meaning, lowFirst: true });
}

function bySaved({ run, saved }: State): Coloring {
  const indexes = new Int32Array(run.rows).fill(-1);
  saved.value.forEach(({ rows }, index) => rows.list().forEach((row) => (indexes[row] = index)));
  return byCategory(indexes, saved.value, "In none");
}

export function colorChoices(state: State): Choice[] {
  const { run } = state;
  const choices: Choice[] = run.layers.map((layer) => ({ ...layer, load: () => byLayer(state, layer) }));
  const offer = (key: string, title: string, load: (state: State) => Promise<Coloring> | Coloring) =>
    choices.push({ key, title, load: () => load(state) });
  if (run.column_names.length > 0) offer("column", sentence(columnNoun(run)), byColumn);
  if (state.source.live) offer("pivot", "Distance from a pivot", byPivot);
  if (state.saved.value.length > 0) offer("saved", "Saved selections", bySaved);
  offer("plain", "One colour", () => plain(run.rows));
  return choices;
}

/** The user's choice while the run offers it, or else the most telling one. */
export function chosenColors(state: State): Choice {
  const choices = colorChoices(state);
  const wanted = [state.colorBy.value, "class", "value", state.run.kind === "scene" ? "false-color" : "plain"];
  return wanted.flatMap((key) => choices.filter((choice) => choice.key === key)).at(0) ?? choices[0];
}

/** Returns once the first colours are there, so that a large map is not drawn twice. */
export async function keepColored(state: State): Promise<void> {
  const { map, colorBy, column, picked, saved } = state;
  const pivot = derive([colorBy, picked], () => (colorBy.value === "pivot" ? picked.value : null));
  const groups = derive([colorBy, saved], () => (colorBy.value === "saved" ? saved.value : null));
  const wanted = derive([map, colorBy, column, pivot, groups], () => chosenColors(state));
  let loaded: Choice | undefined;
  const load = async () => {
    if (wanted.value === loaded) return;
    loaded = wanted.value;
    const coloring = await loaded.load();
    if (coloring.colors.length === state.run.rows) state.coloring.value = coloring;
  };
  await load().catch((error: unknown) => notify(messageOf(error), "error"));
  watch([wanted], serial(load));
}
