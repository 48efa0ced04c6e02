// Groups that the server finds, classes that it learns from the named selections, and what is alike or novel.

import { serial } from "../base/activity";
import { derive, watch } from "../base/cell";
import { download } from "../base/dom";
import { counted } from "../base/format";
import { notify } from "../base/notices";
import { wantsGroups } from "../color/choices";
import { Rows } from "../data/rows";
import { request } from "../data/server";
import { parse } from "../data/source";
import type { Classing, NovelPlace } from "../data/types";
import { fileName, rowName, rowNoun } from "../data/wording";
import type { State } from "../state";

/** A class with less confidence than this is no more likely right than wrong. */
const DOUBTFUL = 0.5;

/** Groups are found only while they are wanted, and the map is drawn without waiting for them. */
export function keepGrouped(state: State): void {
  const { source, groups, groupCount, edition, colorBy } = state;
  const subject = derive([edition, groupCount], () => ({ count: groupCount.value }));
  let loaded: unknown;
  const load = serial(async () => {
    const wanted = subject.value;
    if (wanted === loaded || !wantsGroups(state)) return;
    loaded = wanted;
    state.grouping.value = true;
    try {
      const query = source.live && wanted.count > 0 ? `?count=${wanted.count}` : "";
      const about = parse(await source.bytes(`groups${query}`)) as Classing;
      const indexes = new Int32Array(await source.bytes(`groups/rows${query}`));
      if (wanted === subject.value) groups.value = { ...about, indexes };
    } catch (error) {
      // Groups that nobody asked for need no excuse.
      if (colorBy.value === "groups") throw error;
      loaded = undefined;
    } finally {
      state.grouping.value = false;
    }
  });
  watch([subject, colorBy], load);
}

export async function loadClasses({ source, classes }: State): Promise<void> {
  const about = parse(await source.bytes("classes")) as Classing;
  const [indexes, confidence] = await Promise.all([source.bytes("classes/rows"), source.bytes("classes/confidence")]);
  classes.value = { ...about, indexes: new Int32Array(indexes), confidence: new Float32Array(confidence) };
}

export function doubtfulRows({ classes, mapped }: State): Rows | null {
  const [learnt, { flags }] = [classes.value, mapped.value];
  return learnt && Rows.where(flags.length, (row) => flags[row] === 1 && learnt.confidence[row] < DOUBTFUL);
}

/** Hands out the file of a folder of classes that the server has just written. */
export async function downloadClasses({ run }: State, folder: string): Promise<void> {
  if (run.scenes.length <= 1) {
    const file = await (await request("GET", "classes/file")).blob();
    download(file, fileName(run, run.grid ? "classes.tif" : "classes.csv"));
  }
  notify(
    `Saved in ${folder}${run.grid ? ". Open the classes.tif there in your GIS, which then finds its class names." : ""}`,
  );
}

export async function findAlike(state: State, rows: Rows): Promise<void> {
  const values = new Float32Array(await (await request("POST", "similarity", rows.pack())).arrayBuffer());
  const example = rows.count === 1 ? rowName(state.map.value, rows.list()[0]) : counted(rows.count, rowNoun(state.run));
  state.likeness.value = { values, example };
  state.selection.value = null;
  state.colorBy.value = "likeness";
}

/** Goes to the next of the most novel places, or with −1 to the one before. */
export async function stepNovel(state: State, step: number): Promise<void> {
  const tour = state.tour.value ?? { places: parse(await state.source.bytes("novel")) as NovelPlace[], at: -1 };
  const { length } = tour.places;
  if (length === 0) {
    notify("Nothing on this map stands out from the rest.");
    return;
  }
  const at = (Math.max(tour.at + step, -1) + length) % length;
  const { row } = tour.places[at];
  state.tour.value = { ...tour, at };
  state.selection.value = null;
  state.pick(row);
  state.sought.value = { rows: Uint32Array.of(row), closely: false };
}
