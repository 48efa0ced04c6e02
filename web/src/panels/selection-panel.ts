// What is selected: its mean spectrum, its images or its rows. With nothing selected, the same for the whole map.

import { attempt, serial } from "../base/activity";
import { Cell, derive, watch } from "../base/cell";
import { button, download, fill, h, icon, note, type Child } from "../base/dom";
import { counted, csv, whole } from "../base/format";
import { INK } from "../color/ramps";
import type { Rows } from "../data/rows";
import { fileName, hasSpectra, rowName, rowNoun, usedColumns } from "../data/wording";
import type { State } from "../state";
import { chart } from "../views/chart";
import { pager } from "../views/pager";
import { thumbnail } from "../views/pictures";
import { linked, table, tableLine } from "../views/tables";
import { savedSelections } from "./saved-selections";

const PAGE = 48;

async function meanSpectrum({ source, run, saved }: State, rows: Rows): Promise<Child> {
  const { count, used, mean, deviation } = await source.statistics(rows);
  const others = saved.value.flatMap(({ name, color, statistics }) =>
    statistics ? [{ name, color, values: statistics.mean }] : [],
  );
  return [
    chart(run, [{ name: "Mean ± 1 s.d.", color: INK, values: mean, deviation }, ...others]),
    used < count && note(`From ${whole(used)} of these ${counted(count, rowNoun(run))}.`),
  ];
}

async function exportSpectrum({ source, run }: State, rows: Rows): Promise<void> {
  const { mean, deviation } = await source.statistics(rows);
  const lines = usedColumns(run).map((band) => [
    band + 1,
    run.wavelengths.at(band) ?? null,
    mean[band],
    deviation[band],
  ]);
  download(csv([["band", "wavelength_nm", "mean", "deviation"], ...lines]), fileName(run, "spectrum.csv"));
}

async function members(state: State, rows: Rows, first: number): Promise<Child> {
  const { atlas } = state;
  if (atlas) {
    const item = (row: number) =>
      linked(state, row, h("button", { title: rowName(state.map.value, row) }, thumbnail(atlas, row, 54)));
    return h("div", { class: "gallery" }, Array.from(rows.list().subarray(first, first + PAGE), item));
  }
  const page = await state.source.table(rows, first, PAGE);
  return table(
    "Selected rows",
    page.header,
    page.cells.map((cells, i) => linked(state, page.rows[i], tableLine(cells))),
  );
}

export function selectionPanel(state: State): HTMLElement {
  const { selection, mapped, source } = state;
  const rows = derive([selection, mapped], () => selection.value ?? mapped.value);
  const first = new Cell(0);
  const [heading, spectrum, list] = ["heading", "stack", "stack members"].map((kind) => h("div", { class: kind }));

  const exportRows = async () => download(await source.tableFile(rows.value), fileName(state.run, "selection.csv"));
  watch([rows], () => {
    const { run } = state;
    const size = counted(rows.value.count, rowNoun(run));
    const exporter = (label: string, title: string, work: () => Promise<void>) =>
      button([icon("download"), label], () => attempt(work), { title });
    first.value = 0;
    fill(
      heading,
      h("h2", {}, selection.value ? `${size} selected` : `All ${size}`),
      selection.value && button("Clear", () => (selection.value = null), { class: "quiet" }),
      hasSpectra(run) &&
        exporter("Mean", "Export the mean spectrum and its spread as CSV", () => exportSpectrum(state, rows.value)),
      exporter("CSV", `Export these ${rowNoun(run)}s`, exportRows),
    );
  });
  if (hasSpectra(state.run))
    watch(
      [rows, state.saved],
      serial(async () => fill(spectrum, await meanSpectrum(state, rows.value))),
    );
  if (state.run.kind !== "scene") {
    const show = serial(async () => {
      const [shown, from] = [rows.value, first.value];
      fill(
        list,
        await members(state, shown, from),
        pager(from, PAGE, shown.count, (next) => (first.value = next)),
      );
    });
    watch([rows, first], show);
  }
  return h("div", { class: "stack" }, heading, spectrum, list, savedSelections(state));
}
