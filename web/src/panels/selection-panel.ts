// What is selected: its mean spectrum, its images or its rows. With nothing selected, the same for the whole map.

import { findAlike } from "../actions/classes";
import { drill } from "../actions/jobs";
import { attempt, serial } from "../base/activity";
import { Cell, derive, watch } from "../base/cell";
import { button, download, fill, h, icon, iconButton, note, type Child } from "../base/dom";
import { counted, csv, whole } from "../base/format";
import { notify } from "../base/notices";
import { INK } from "../color/ramps";
import { dark, legible } from "../color/theme";
import type { Rows } from "../data/rows";
import type { Order } from "../data/types";
import { fileName, hasSpectra, rowName, rowNoun, usedColumns } from "../data/wording";
import type { State } from "../state";
import { chart } from "../views/chart";
import { pager } from "../views/pager";
import { thumbnail } from "../views/pictures";
import { libraryMatches } from "../views/spectra";
import { linked, table, tableLine } from "../views/tables";

const PAGE = 48;

/** The named selections are drawn for comparison, unless the library's matches are. */
async function meanSpectrum(state: State, rows: Rows): Promise<Child> {
  const { source, run, saved, selection } = state;
  const [{ count, used, mean, deviation }, matches] = await Promise.all([
    source.statistics(rows),
    selection.value && libraryMatches(state, rows),
  ]);
  const named = saved.value.flatMap(({ color, statistics }) =>
    statistics ? [{ name: "", color: legible(color), values: statistics.mean, thin: true }] : [],
  );
  const name = `Mean ± 1 s.d.${used < count ? `, from ${whole(used)}` : ""}`;
  const others = matches?.series.length ? matches.series : named;
  return [
    chart(state, [{ name, color: INK, values: mean, deviation }, ...others]),
    matches?.list ?? null,
    selection.value &&
      !run.can.match &&
      source.live &&
      run.wavelengths.length > 0 &&
      note("For the best matches in a spectral library, start `lowland explore` with --library FILE."),
  ];
}

function actions(state: State, rows: Rows): Child {
  const { can } = state.run;
  return [
    can.drill &&
      button([icon("drill"), "Drill down"], () => attempt(() => drill(state)), {
        title: "Map the selection by itself, so that it opens into its varieties",
        disabled: state.running.value !== null,
      }),
    can.classify && button("More like this", () => attempt(() => findAlike(state, rows))),
    iconButton("aim", "Zoom to the selection", () => (state.sought.value = { rows: rows.list(), closely: true })),
  ];
}

function searchForm(state: State): HTMLElement {
  const text = h("input", {
    type: "search",
    "aria-label": "Search",
    placeholder: "Search names and text, then press Enter",
  });
  const form = h("form", { class: "row", role: "search" }, text);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(async () => {
      const wanted = text.value.trim();
      const found = wanted === "" ? null : await state.source.matches(wanted, state.run.rows);
      state.select((row) => found?.has(row) ?? false, {}, wanted);
      if (found && !state.selection.value)
        notify(`No ${rowNoun(state.run)} on this map has "${wanted}" in its name or text.`);
    });
  });
  return form;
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

async function members(state: State, rows: Rows, first: number, order: Cell<Order | null>): Promise<Child> {
  const { atlas } = state;
  if (atlas) {
    const item = (row: number) =>
      linked(state, row, h("button", { title: rowName(state.map.value, row) }, thumbnail(atlas, row, 54)));
    return h("div", { class: "gallery" }, Array.from(rows.list().subarray(first, first + PAGE), item));
  }
  const page = await state.source.table(rows, first, PAGE, order.value);
  return table(
    "Selected rows",
    page.header,
    page.cells.map((cells, i) => linked(state, page.rows[i], tableLine(cells))),
    order,
  );
}

export function selectionPanel(state: State): HTMLElement {
  const { selection, mapped, source } = state;
  const rows = derive([selection, mapped], () => selection.value ?? mapped.value);
  const [first, order] = [new Cell(0), new Cell<Order | null>(null)];
  order.subscribe(() => (first.value = 0));
  const [tools, exports] = [h("div", { class: "row wrap" }), h("div", { class: "row" })];
  watch([selection, state.running], () => fill(tools, selection.value && actions(state, selection.value)));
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
    );
    fill(
      exports,
      hasSpectra(run) &&
        exporter("Mean", "Export the mean spectrum and its spread as CSV", () => exportSpectrum(state, rows.value)),
      exporter("CSV", `Export these ${rowNoun(run)}s`, exportRows),
    );
  });
  if (hasSpectra(state.run))
    watch(
      [rows, state.saved, state.continuum, dark],
      serial(async () => fill(spectrum, await meanSpectrum(state, rows.value))),
    );
  if (state.run.kind !== "scene") {
    const show = serial(async () => {
      const [shown, from] = [rows.value, first.value];
      const content = await members(state, shown, from, order);
      const scrolled = list.querySelector(".table")?.scrollLeft ?? 0;
      fill(
        list,
        content,
        pager(from, PAGE, shown.count, (next) => (first.value = next)),
      );
      list.querySelector(".table")?.scrollTo(scrolled, 0);
    });
    watch([rows, first, order], show);
  }
  return h(
    "div",
    { class: "stack" },
    heading,
    tools,
    state.run.kind !== "scene" && searchForm(state),
    spectrum,
    list,
    exports,
  );
}
