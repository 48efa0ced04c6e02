import type { Cell } from "../base/cell";
import { button, h, type Child } from "../base/dom";
import { sentence, short, type Field } from "../base/format";
import type { Order, Run } from "../data/types";
import { columnNoun, hasSpectra, usedColumns } from "../data/wording";
import type { State } from "../state";
import { chart, type Series } from "./chart";

/** More columns than this are easier to read as a curve than as a list, unless each has a name of its own. */
const MOST_LISTED = 60;

/** A carried column comes as text, even where it holds numbers at full precision. */
const LONG_DECIMAL = /^-?\d+\.\d{7,}(e[-+]?\d+)?$/;

export function tableLine(cells: (Field | Child)[]): HTMLTableRowElement {
  const cell = (value: Field | Child) =>
    typeof value === "number" || value === null
      ? h(
          "td",
          { class: "number", title: value ?? undefined },
          Number.isSafeInteger(value) ? String(value) : short(value),
        )
      : h("td", {}, value);
  return h(
    "tr",
    {},
    cells.map((value) => cell(typeof value === "string" && LONG_DECIMAL.test(value) ? Number(value) : value)),
  );
}

/** With an `order`, a click on a heading sorts by it, then the other way, then not at all. */
export function table(
  label: string,
  header: string[],
  lines: HTMLTableRowElement[],
  order?: Cell<Order | null>,
): HTMLElement {
  const kind = (column: number) => lines.at(0)?.cells.item(column)?.className;
  const heads = header.map((name, column) => {
    if (!order) return h("th", { class: kind(column), title: name }, name);
    const now = order.value?.column === column ? order.value : null;
    const sort = () => (order.value = now?.falling ? null : { column, falling: now !== null });
    const direction = now ? (now.falling ? "descending" : "ascending") : undefined;
    return h("th", { class: kind(column), "aria-sort": direction }, button(name, sort, { title: `Sort by ${name}` }));
  });
  return h(
    "div",
    { class: "table" },
    h("table", { "aria-label": label }, h("thead", {}, h("tr", {}, heads)), h("tbody", {}, lines)),
  );
}

/** Lets the keyboard click a line of a table. */
export function pressable(element: HTMLElement): void {
  element.classList.add("linked");
  if (element instanceof HTMLButtonElement) return;
  element.tabIndex = 0;
  element.addEventListener("keydown", ({ key }) => key === "Enter" && element.click());
}

/** Makes an element stand for a row: the map shows it on hovering, and a click picks it. */
export function linked<E extends HTMLElement>(state: State, row: number, element: E): E {
  pressable(element);
  element.addEventListener("focus", () => (state.hovered.value = row));
  element.addEventListener("blur", () => (state.hovered.value = null));
  element.addEventListener("pointerenter", () => (state.hovered.value = row));
  element.addEventListener("pointerleave", () => (state.hovered.value = null));
  element.addEventListener("click", () => {
    state.hovered.value = null;
    state.pick(row);
  });
  return element;
}

export function readsAsCurve(run: Run): boolean {
  const stems = new Set(run.column_names.map((name) => name.replace(/[\d.]/g, "")));
  return hasSpectra(run) || (run.columns > MOST_LISTED && stems.size < run.columns / 2);
}

/** A few rows side by side, as curves or as a list of their columns. */
export function profile(state: State, series: Series[]): HTMLElement {
  const { run } = state;
  if (readsAsCurve(run)) return chart(state, series);
  const lines = usedColumns(run).map((column) =>
    tableLine([run.column_names[column], ...series.map((one) => one.values[column])]),
  );
  return table("Values", [sentence(columnNoun(run)), ...series.map((one) => one.name)], lines);
}
