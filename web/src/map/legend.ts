// The strip under the map: what it is coloured by, and the key to the colours.

import { derive, watch } from "../base/cell";
import { button, fill, h, menu, swatch, type Child } from "../base/dom";
import { sentence, short } from "../base/format";
import { chosenColors, colorChoices } from "../color/choices";
import type { Categories, Key } from "../color/coloring";
import { toCss } from "../color/ramps";
import { grey } from "../color/theme";
import { columnName, columnNoun, hasSpectra, usedColumns } from "../data/wording";
import type { State } from "../state";

const MOST_CATEGORIES = 200;
const MOST_IN_FULL = 8;
const ALIKE = 0.5;

function categoryKey(state: State, key: Categories): Child {
  const { categories, indexes, otherwise } = key;
  const present = new Uint8Array(categories.length + 1);
  const mapped = state.mapped.value.flags;
  for (let row = 0; row < indexes.length; row++) present[indexes[row] + 1] |= mapped[row];
  const entries = [
    ...categories.map((one, index) => ({ ...one, index })),
    { name: otherwise, tag: otherwise, color: grey(), index: -1 },
  ];
  const listed = entries.filter(({ index }) => present[index + 1]);
  return [
    listed.slice(0, MOST_CATEGORIES).map(({ name, tag, color, index }) => {
      const chip = h(
        "button",
        { class: "chip", title: `Select ${name}` },
        swatch(color),
        h("span", {}, listed.length > MOST_IN_FULL ? (tag ?? name) : name),
      );
      chip.addEventListener("click", (keys) => state.selectClass(key, index, keys));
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
    gaps && unplaced && h("span", { class: "chip" }, swatch(grey()), "No value"),
  ];
}

function columnChooser(state: State): Child {
  const { run, column } = state;
  const used = hasSpectra(run) ? usedColumns(run) : run.column_names.map((_, index) => index);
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

function groupChooser({ groupCount, groups }: State): HTMLElement {
  const count = h("input", {
    type: "number",
    min: 2,
    max: 255,
    placeholder: "auto",
    "aria-label": "Number of groups",
    title: groups.value?.verdict,
    value: groupCount.value || undefined,
  });
  count.addEventListener("change", () => {
    if (count.reportValidity()) groupCount.value = count.valueAsNumber || 0;
  });
  return count;
}

/** Turns the likeness into a selection, which can then be named. */
function likenessChooser(state: State): HTMLElement {
  const choose = () => {
    const values = state.likeness.value?.values;
    if (values) state.select((row) => values[row] >= ALIKE);
  };
  return button("Select the alike", choose, { title: `Those with a likeness of ${ALIKE} or more` });
}

export function legend(state: State): HTMLElement {
  const [chooser, key] = [h("div", { class: "row" }), h("div", { class: "key" })];
  const extra = h("div", { class: "row" });
  const results = [state.groups, state.classes, state.likeness];
  const chosenKey = derive([state.map, state.colorBy, state.saved, ...results], () => chosenColors(state).key);
  watch([state.map, state.saved, ...results], () => {
    const choices = colorChoices(state).map(({ key, title }): [string, string] => [key, title]);
    const list = menu("Colour by", choices, chosenColors(state).key, (chosen) => (state.colorBy.value = chosen));
    fill(chooser, h("label", { class: "row" }, h("span", { class: "muted" }, "Colour by"), list));
  });
  const extras = derive([chosenKey, state.edition], (): Child => {
    const chosen = chosenKey.value;
    if (chosen === "groups") return state.source.live && groupChooser(state);
    return chosen === "column" ? columnChooser(state) : chosen === "likeness" && likenessChooser(state);
  });
  let shown: Child;
  watch([extras], () => {
    for (const list of chooser.querySelectorAll("select")) list.value = chosenKey.value;
    if (shown !== extras.value) fill(extra, (shown = extras.value));
  });
  const waiting = h("span", { class: "muted waiting", role: "status" }, "Finding groups…");
  watch([state.grouping], () => (waiting.hidden = !state.grouping.value));
  watch([state.coloring, state.mapped], () => {
    const { key: shown, meaning, layers } = state.coloring.value;
    const { flags } = state.mapped.value;
    fill(
      key,
      shown.kind === "categories" && categoryKey(state, shown),
      shown.kind === "ramp" && rampKey(shown, shown.gaps && layers.some((layer, row) => layer === 0 && flags[row])),
      meaning !== "" && h("span", { class: "muted meaning" }, meaning),
    );
  });
  return h("section", { class: "bar legend", "aria-label": "Legend" }, chooser, extra, waiting, key);
}
