// The picked row: its values or picture, its reconstruction, and its neighbours in the data.

import { findAlike, stepNovel } from "../actions/classes";
import { attempt, serial } from "../base/activity";
import { watch } from "../base/cell";
import { button, fill, h, iconButton, note, type Child } from "../base/dom";
import { counted, sentence, short } from "../base/format";
import { INK, NEW_POINT } from "../color/ramps";
import { dark } from "../color/theme";
import { Rows } from "../data/rows";
import type { RowDetails } from "../data/types";
import { rowName, rowNoun } from "../data/wording";
import type { State } from "../state";
import type { Series } from "../views/chart";
import { fetchedPicture, thumbnail } from "../views/pictures";
import { libraryMatches } from "../views/spectra";
import { linked, profile, table, tableLine } from "../views/tables";

async function contents(state: State, row: number, { values, rebuilt, error }: RowDetails): Promise<Child> {
  const { run, atlas, source } = state;
  if (atlas && !source.live) return thumbnail(atlas, row, 180);
  if (atlas) {
    const figure = (route: string, label: string) =>
      h("figure", {}, fetchedPicture(state, `${route}/${row}`, label), h("figcaption", {}, label));
    return h(
      "div",
      { class: "pair" },
      figure("pictures", "The image"),
      error !== null && figure("held-out/pictures", "Rebuilt from the map"),
    );
  }
  if (values.length === 0) return null;
  const matches = await libraryMatches(state, Rows.only(run.rows, row));
  const series: Series[] = [{ name: `This ${rowNoun(run)}`, color: INK, values }];
  if (rebuilt.length > 0) series.push({ name: "Rebuilt from the map", color: NEW_POINT, values: rebuilt, thin: true });
  return [profile(state, [...series, ...matches.series]), matches.list];
}

function actions(state: State, row: number): HTMLElement {
  const { run, source, coloring } = state;
  const selectClass = () => {
    const { key } = coloring.value;
    if (key.kind === "categories") state.selectClass(key, key.indexes[row]);
  };
  const ofClass = button("Select its class", selectClass, { class: "of-class" });
  return h(
    "div",
    { class: "row wrap" },
    run.can.classify && button("More like this", () => attempt(() => findAlike(state, Rows.only(run.rows, row)))),
    source.live && button("Colour by distance", () => (state.colorBy.value = "pivot")),
    ofClass,
  );
}

/** Steps through the most novel places. */
function tourBar(state: State): HTMLElement {
  const element = h("div", { class: "tour" });
  watch([state.tour, state.picked], () => {
    const tour = state.tour.value;
    element.hidden = tour?.places[tour.at].row !== state.picked.value;
    if (!tour) return;
    const { novelty, size, reason } = tour.places[tour.at];
    const extent = size > 1 ? ` over ${counted(size, rowNoun(state.run))}` : "";
    fill(
      element,
      h(
        "div",
        { class: "heading" },
        h("h3", {}, `Novel place ${tour.at + 1} of ${tour.places.length}`),
        iconButton("previous", "The novel place before", () => attempt(() => stepNovel(state, -1))),
        iconButton("next", "The next novel place", () => attempt(() => stepNovel(state, 1))),
      ),
      note(`Novelty ${short(novelty)}${extent}. ${sentence(reason)}`),
    );
  });
  return element;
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
  watch([state.coloring], () => element.classList.toggle("classed", state.coloring.value.key.kind === "categories"));
  const show = serial(async () => {
    const details = state.details.value;
    if (!details) {
      fill(element, note(`Click any ${rowNoun(state.run)} on the map to see it here.`));
      return;
    }
    const { row, error } = details;
    fill(
      element,
      h("h2", {}, rowName(state.map.value, row)),
      facts,
      actions(state, row),
      await contents(state, row, details),
      error !== null && note(`Rebuilt without its own help, it is off by ${short(error)} (root mean square).`),
      neighborList(state, details),
    );
  });
  watch([state.details, state.continuum, dark], show);
  return h("div", { class: "stack" }, tourBar(state), element);
}
