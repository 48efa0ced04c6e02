// The ways to colour a run, and the loading of the chosen one.

import { messageOf, serial } from "../base/activity";
import { derive, watch } from "../base/cell";
import { sentence } from "../base/format";
import { notify } from "../base/notices";
import type { Layer } from "../data/types";
import { columnName, columnNoun, rowName, rowNoun } from "../data/wording";
import type { State } from "../state";
import { byCategory, byColors, byValue, plain, type Coloring } from "./coloring";
import { DARK_FIELD, DARK_HEAT, FIELD, HEAT, paletteColor } from "./ramps";
import { dark } from "./theme";

export interface Choice {
  key: string;
  title: string;
  load(): Promise<Coloring> | Coloring;
}

const field = () => (dark.value ? DARK_FIELD : FIELD);
const heat = () => (dark.value ? DARK_HEAT : HEAT);

async function byLayer({ source, run }: State, { key, type, title, meaning, classes }: Layer): Promise<Coloring> {
  const bytes = await source.bytes(`layers/${key}`);
  if (type === "colors") return byColors(new Uint32Array(bytes), meaning);
  if (type === "classes") {
    return byCategory(new Int32Array(bytes), classes ?? run.classes, { otherwise: classes ? "Empty" : "Unlabelled" });
  }
  const values = new Float32Array(bytes);
  if (key !== "generation" || !run.search) {
    const ramp = key === "value" || key.startsWith("carried-") ? field() : heat();
    return byValue(values, { title, meaning, ramp, lowFirst: key === "value", highFirst: key === "novelty" });
  }
  const count = Math.max(...run.search.generations.map((one) => one.generation)) + 1;
  const generations = Array.from({ length: count }, (_, i) => ({ name: `Generation ${i}`, color: paletteColor(i) }));
  return byCategory(Int32Array.from(values), generations, { otherwise: "None", stacked: true });
}

async function byColumn({ source, run, column }: State): Promise<Coloring> {
  const title = columnName(run, column.value);
  return byValue(await source.column(column.value), { title, ramp: field() });
}

async function byPivot({ source, run, map, picked }: State): Promise<Coloring> {
  const pivot = picked.value;
  if (pivot === null) return plain(run.rows, `Click any ${rowNoun(run)} to make it the pivot.`);
  const meaning = `Distance in the data from ${rowName(map.value, pivot)}. Low values far from it are tears; high ones near it are false neighbours.`;
  const distances = new Float32Array(await source.bytes(`distances/${pivot}`));
  return byValue(distances, { title: "Distance", ramp: field(), meaning, lowFirst: true });
}

function bySaved({ run, saved }: State): Coloring {
  const indexes = new Int32Array(run.rows).fill(-1);
  saved.value.forEach(({ rows }, index) => rows.list().forEach((row) => (indexes[row] = index)));
  return byCategory(indexes, saved.value, { otherwise: "In none", tagged: true });
}

/** A group takes the name of a named selection that holds most of it. */
function byGroups({ groups, run, saved, sample }: State): Coloring {
  if (!groups.value) return plain(run.rows);
  const { indexes, classes } = groups.value;
  const named = classes.map((group, index) => {
    const members = saved.value.length > 0 ? sample.value.filter((row) => indexes[row] === index) : new Uint32Array();
    const holder = saved.value.find(({ rows }) => 2 * members.filter((row) => rows.has(row)).length > members.length);
    return holder ? { name: `${index + 1}: ${holder.name}`, color: group.color } : group;
  });
  return byCategory(indexes, named, { otherwise: "In no group", tagged: true });
}

/** Those that the user's own work has made. */
function derivedChoices({ classes, likeness, run }: State): Choice[] {
  const [learnt, alike] = [classes.value, likeness.value];
  const choices: Choice[] = [];
  if (learnt) {
    const meaning = "From 0 to 1. Name a few of the least confident, and classify again.";
    const sure = { title: "Confidence", ramp: field(), lowFirst: true, meaning };
    const style = { otherwise: "Like no class", tagged: true };
    choices.push(
      { key: "classes", title: "Learnt classes", load: () => byCategory(learnt.indexes, learnt.classes, style) },
      { key: "confidence", title: "Confidence", load: () => byValue(learnt.confidence, sure) },
    );
  }
  if (alike) {
    const meaning = `How like ${alike.example} each ${rowNoun(run)} is, from 0 to 1.`;
    const style = { title: "Likeness", ramp: heat(), highFirst: true, meaning };
    choices.push({ key: "likeness", title: "Likeness", load: () => byValue(alike.values, style) });
  }
  return choices;
}

export function colorChoices(state: State): Choice[] {
  const { run } = state;
  const choices: Choice[] = run.layers.map((layer) => ({ ...layer, load: () => byLayer(state, layer) }));
  const offer = (key: string, title: string, load: (state: State) => Promise<Coloring> | Coloring) =>
    choices.push({ key, title, load: () => load(state) });
  if (run.can.group) offer("groups", "Groups", byGroups);
  choices.push(...derivedChoices(state));
  if (run.column_names.length > 0) offer("column", sentence(columnNoun(run)), byColumn);
  if (state.source.live) offer("pivot", "Distance from a pivot", byPivot);
  if (state.saved.value.length > 0) offer("saved", "Named selections", bySaved);
  offer("plain", "One colour", () => plain(run.rows));
  return choices;
}

/** The user's choice while the run offers it, and then the most telling ones. */
function preferred(state: State): Choice[] {
  const choices = colorChoices(state);
  const wanted = [
    state.colorBy.value,
    "class",
    "value",
    "groups",
    state.run.kind === "scene" ? "false-color" : "plain",
  ];
  return wanted.flatMap((key) => choices.filter((choice) => choice.key === key));
}

export function wantsGroups(state: State): boolean {
  return preferred(state)[0].key === "groups";
}

/** Until the groups are found, the next best stands in for them. */
export function chosenColors(state: State): Choice {
  return preferred(state).filter(({ key }) => key !== "groups" || state.groups.value)[0];
}

/** Returns once the first colours are there, so that a large map is not drawn twice. */
export async function keepColored(state: State): Promise<void> {
  const { map, colorBy, column, picked, saved } = state;
  const pivot = derive([colorBy, picked], () => (colorBy.value === "pivot" ? picked.value : null));
  const named = derive([colorBy, saved, state.groups], () =>
    ["saved", "groups"].includes(chosenColors(state).key) ? saved.value : null,
  );
  const results = [state.groups, state.classes, state.likeness];
  const wanted = derive([map, colorBy, column, pivot, named, dark, ...results], () => chosenColors(state));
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
