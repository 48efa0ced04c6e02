// The strip under the map: what it is coloured by, and the key to the colours.

import { watch } from "../base/cell";
import { fill, h, menu, swatch, type Child } from "../base/dom";
import { sentence, short } from "../base/format";
import { chosenColors, colorChoices } from "../color/choices";
import type { Key } from "../color/coloring";
import { NO_VALUE, toCss } from "../color/ramps";
import { columnName, columnNoun, hasSpectra, usedColumns } from "../data/wording";
import type { State } from "../state";

const MOST_CATEGORIES = 200;

function categoryKey(state: State, { categories, indexes, otherwise }: Key & { kind: "categories" }): Child {
  const present = new Uint8Array(categories.length + 1);
  const mapped = state.mapped.value.flags;
  for (let row = 0; row < indexes.length; row++) present[indexes[row] + 1] |= mapped[row];
  const entries = [
    ...categories.map((one, index) => ({ ...one, index })),
    { name: otherwise, color: NO_VALUE, index: -1 },
  ];
  const listed = entries.filter(({ index }) => present[index + 1]);
  return [
    listed.slice(0, MOST_CATEGORIES).map(({ name, color, index }) => {
      const chip = h("button", { class: "chip", title: `Select ${name}` }, swatch(color), h("span", {}, name));
      chip.addEventListener("click", (keys) => state.select((row) => indexes[row] === index, keys));
      return chip;
    }),
    listed.length > MOST_CATEGORIES && h("span", { class: "muted" }, `and ${listed.length - MOST_CATEGORIES} more`),
  ];
}

function rampKey({ ramp, low, high, clipped, gaps }: Key & { kind: "ramp" }, unplaced: boolean): Child {
  const bar = h("div", { class: "ramp" });
  bar.style.background = `linear-gradient(to right, ${Array.from({ length: 18 }, (_, i) => toCss(ramp[15 * i])).join()})`;
  return [
    h(
      "div",
      { class: "row scale" },
      h("span", { class: "low" }, `${clipped[0] ? "≤ " : ""}${short(low)}`),
      bar,
      h("span", { class: "high" }, `${clipped[1] ? "≥ " : ""}${short(high)}`),
    ),
    gaps && unplaced && h("span", { class: "chip" }, swatch(NO_VALUE), "No value"),
  ];
}

function columnChooser(state: State): Child {
  const { run, column } = state;
  const used = usedColumns(run);
  const label = sentence(columnNoun(run));
  const choices = used.map((index): [string, string] => [String(index), columnName(run, index)]);
  const list = menu(label, choices, String(column.value), (key) => {
    column.value = Number(key);
    slider.valueAsNumber = used.indexOf(column.value);
  });
  const slider = h("input", {
    type: "range",
    max: used.length - 1,
    value: used.indexOf(column.value),
    "aria-label": `Slide through the ${columnNoun(run)}s`,
  });
  slider.addEventListener("input", () => {
    column.value = used[slider.valueAsNumber];
    list.value = String(column.value);
  });
  return [list, hasSpectra(run) && slider];
}

export function legend(state: State): HTMLElement {
  const [chooser, key] = [h("div", { class: "row" }), h("div", { class: "key" })];
  const extra = h("div", { class: "row" });
  watch([state.map, state.saved], () => {
    const choices = colorChoices(state).map(({ key, title }): [string, string] => [key, title]);
    const list = menu("Colour by", choices, chosenColors(state).key, (chosen) => (state.colorBy.value = chosen));
    fill(chooser, h("label", { class: "row" }, h("span", { class: "muted" }, "Colour by"), list));
  });
  watch([state.map, state.colorBy], () => {
    const chosen = chosenColors(state).key;
    for (const list of chooser.querySelectorAll("select")) list.value = chosen;
    fill(extra, chosen === "column" && columnChooser(state));
  });
  watch([state.coloring], () => {
    const { key: shown, meaning, layers } = state.coloring.value;
    const { flags } = state.mapped.value;
    fill(
      key,
      shown.kind === "categories" && categoryKey(state, shown),
      shown.kind === "ramp" && rampKey(shown, shown.gaps && layers.some((layer, row) => layer === 0 && flags[row])),
      meaning !== "" && h("span", { class: "muted meaning" }, meaning),
    );
  });
  return h("section", { class: "bar legend", "aria-label": "Legend" }, chooser, extra, key);
}
