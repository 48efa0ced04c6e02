// The picked row: its values or picture, its reconstruction, and its neighbours in the data.

import { watch } from "../base/cell";
import { button, fill, h, note, type Child } from "../base/dom";
import { short } from "../base/format";
import { INK, NEW_POINT } from "../color/ramps";
import type { RowDetails } from "../data/types";
import { rowName, rowNoun } from "../data/wording";
import type { State } from "../state";
import type { Series } from "../views/chart";
import { fetchedPicture, thumbnail } from "../views/pictures";
import { linked, profile, table, tableLine } from "../views/tables";

function contents(state: State, row: number, { values, rebuilt }: RowDetails): Child {
  const { run, atlas, source } = state;
  if (atlas && !source.live) return thumbnail(atlas, row, 180);
  if (atlas) {
    const figure = (route: string, label: string) =>
      h("figure", {}, fetchedPicture(state, `${route}/${row}`, label), h("figcaption", {}, label));
    return h("div", { class: "pair" }, figure("pictures", "The image"), figure("rebuilt", "Rebuilt from the map"));
  }
  const series: Series[] = [{ name: `This ${rowNoun(run)}`, color: INK, values }];
  if (rebuilt.length > 0) series.push({ name: "Rebuilt from the map", color: NEW_POINT, values: rebuilt, thin: true });
  return values.length > 0 && profile(run, series);
}

function neighborList(state: State, { neighbors }: RowDetails): Child {
  if (neighbors.length === 0) return null;
  const { atlas } = state;
  const name = (row: number) => rowName(state.map.value, row);
  const list = atlas
    ? h(
        "div",
        { class: "gallery" },
        neighbors.map(({ row, distance }) =>
          linked(state, row, h("button", { title: name(row) }, thumbnail(atlas, row, 64), short(distance))),
        ),
      )
    : table(
        "Neighbours",
        ["Neighbour", "Distance"],
        neighbors.map(({ row, distance }) => linked(state, row, tableLine([name(row), distance]))),
      );
  return [h("h3", {}, "Nearest in the data"), list];
}

export function pointPanel(state: State): HTMLElement {
  const [element, facts] = [h("div", { class: "stack" }), note("")];
  watch([state.details, state.coloring], () => {
    const row = state.details.value?.row;
    if (row === undefined) return;
    const place = `At ${state.positionOf(row).slice(0, 6).map(short).join(", ")}${state.run.dims > 6 ? ", …" : ""}`;
    facts.textContent = [state.coloring.value.describe(row), place].filter(Boolean).join(" · ");
  });
  watch([state.details], () => {
    const details = state.details.value;
    if (!details) {
      fill(element, note(`Click any ${rowNoun(state.run)} on the map to see it here.`));
      return;
    }
    const { row, error } = details;
    const pivot = () => (state.colorBy.value = "pivot");
    fill(
      element,
      h(
        "div",
        { class: "heading" },
        h("h2", {}, rowName(state.map.value, row)),
        state.source.live && button("Colour by distance", pivot),
      ),
      facts,
      contents(state, row, details),
      error !== null && note(`The reconstruction is off by ${short(error)} (root mean square).`),
      neighborList(state, details),
    );
  });
  return element;
}
