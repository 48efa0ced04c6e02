// The current selection and the named ones, which the server keeps.

import { serial } from "../base/activity";
import { download } from "../base/dom";
import { notify } from "../base/notices";
import { Rows } from "../data/rows";
import { ask, request } from "../data/server";
import { parse } from "../data/source";
import type { SelectionEntry, SelectionsState } from "../data/types";
import { fileName, hasSpectra } from "../data/wording";
import type { State } from "../state";

/** Takes up the server's selection, and from then on tells it of every change, for a reload and for a notebook. */
export async function keepSelection(state: State): Promise<void> {
  const { source, selection } = state;
  const kept = Rows.unpack(await source.bytes("selection"), state.run.rows);
  if (kept.count > 0) selection.value = kept;
  if (!source.live) return;
  // A server that has stopped is named by the next thing that the user asks of it.
  selection.subscribe(serial(() => sendSelection(state).catch(() => undefined)));
}

export async function sendSelection({ selection }: State): Promise<void> {
  await request("POST", "selection", selection.value?.pack() ?? new Uint8Array());
}

/** Those that are loaded already are kept, unless their rows have changed. */
export async function loadSelections({ source, run, saved, undoable, outdated }: State): Promise<void> {
  const entries = parse(await source.bytes("selections")) as SelectionEntry[];
  const about = source.live && (await ask<SelectionsState>("GET", "selections/state"));
  if (about) [undoable.value, outdated.value] = [about.change, about.outdated];
  if (entries.length + saved.value.length === 0) return;
  const load = async (entry: SelectionEntry) => {
    const stamp = about ? about.stamps[entry.id] : "";
    const known = saved.value.find((one) => one.id === entry.id && one.stamp === stamp);
    if (known?.rows.flags.length === run.rows) return { ...known, ...entry };
    const rows = Rows.unpack(await source.bytes(`selections/${entry.id}`), run.rows);
    return { ...entry, stamp, rows, statistics: hasSpectra(run) ? await source.statistics(rows) : null };
  };
  saved.value = await Promise.all(entries.map(load));
}

/** The list is read again even after a refusal, which may be due to another explorer's change. */
async function change(state: State, ...call: Parameters<typeof request>): Promise<void> {
  try {
    await request(...call);
  } finally {
    await loadSelections(state);
  }
}

export async function saveSelection(state: State, name: string, rows: Rows, replace: boolean): Promise<void> {
  await change(state, "POST", `selections?replace=${Number(replace)}&name=${encodeURIComponent(name)}`, rows.pack());
  state.selection.value = state.picked.value = null;
}

/** Moves what is selected or picked into one named selection, or with no `id` out of all. */
export async function assignRows(state: State, id: number | null): Promise<void> {
  const rows = state.subject.value;
  if (!rows) return;
  await change(state, "POST", `selections/assign/${id ?? "none"}`, rows.pack());
  state.selection.value = state.picked.value = null;
}

export async function renameSelection(state: State, id: number, name: string): Promise<void> {
  await change(state, "POST", `selections/rename/${id}?name=${encodeURIComponent(name)}`, "{}");
}

export async function deleteSelection(state: State, id: number): Promise<void> {
  await change(state, "DELETE", `selections/${id}`);
}

export async function undoSelections(state: State): Promise<void> {
  const undone = state.undoable.value;
  if (undone === "") return;
  await change(state, "POST", "selections/undo", "{}");
  notify(`Undid ${undone}.`);
}

export async function saveSelectionRaster({ run }: State): Promise<void> {
  const response = await request("POST", "selections/raster");
  download(await response.blob(), fileName(run, "selections.tif"));
  const kept = decodeURIComponent(response.headers.get("X-Path") ?? "");
  notify(`Open ${kept} in your GIS: the files beside it hold the names, which the download lacks.`);
}
