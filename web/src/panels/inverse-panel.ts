// The spectra, images or values at the new points, with the settings of the inverse.

import { requestInverse } from "../actions/inverse";
import { attempt } from "../base/activity";
import { watch } from "../base/cell";
import { button, download, fill, h, icon, menu, note, swatch, type Child } from "../base/dom";
import { counted, short, whole } from "../base/format";
import { newPointColor } from "../color/ramps";
import { dark } from "../color/theme";
import { answerNoun, fileName, usedColumns } from "../data/wording";
import type { Answer, State } from "../state";
import { chart } from "../views/chart";
import { contactSheet, picture } from "../views/pictures";
import { profile, readsAsCurve, table, tableLine } from "../views/tables";

const MOST_POINTS = 400;

function settings(state: State): HTMLElement {
  const field = (label: string, control: HTMLElement, title: string) =>
    h("label", { class: "field", title }, h("span", {}, label), control);
  const neighbors = h("input", { type: "number", min: 1, placeholder: "auto" });
  neighbors.addEventListener("change", () => {
    if (neighbors.reportValidity()) state.neighbors.value = neighbors.value || "auto";
  });
  const count = h("input", { type: "number", min: 2, max: MOST_POINTS, required: true, value: state.probeCount.value });
  count.addEventListener("change", () => {
    if (count.reportValidity()) state.probeCount.value = count.valueAsNumber;
  });
  const from = menu(
    "Nearest in",
    [
      ["map", "the map"],
      ["data", "the data"],
    ],
    "map",
    (key) => {
      state.neighborsFrom.value = key === "data" ? "data" : "map";
    },
  );
  return h(
    "div",
    { class: "fields" },
    field("Neighbours, k", neighbors, "More neighbours give smoother answers. Leave it empty to let Lowland choose."),
    field(
      "Nearest in",
      from,
      "Where the map lays unlike rows side by side, neighbours in the data keep them from mixing.",
    ),
    field("New points", count, "How many points a curve or a rectangle gets."),
  );
}

function picturesAcross({ shape, points }: Answer): number {
  return shape === "rectangle" ? Math.sqrt(points.length) : Math.min(points.length, 4);
}

function results(state: State, answer: Answer): Child {
  const { run } = state;
  const { points } = answer;
  const color = (i: number) => newPointColor(i, points.length);
  if (run.image) {
    const tiles = points.map((point, i) => {
      const tile = h(
        "div",
        { class: point.far && "far" },
        point.picture && picture(point.picture, `New image ${i + 1}`),
      );
      tile.style.borderColor = color(i);
      return tile;
    });
    const sheet = h("div", { class: "sheet" }, tiles);
    const across = picturesAcross(answer);
    sheet.style.gridTemplateColumns = `repeat(${across}, minmax(0, 1fr))`;
    sheet.style.maxWidth = `${((across === 1 ? 340 : 520) * across * run.image.width) / (Math.ceil(points.length / across) * run.image.height)}px`;
    return sheet;
  }
  if (points.length === 1) return profile(state, [{ name: "New point", color: color(0), values: points[0].values }]);
  if (readsAsCurve(run)) {
    const name = (i: number) =>
      color(0) === color(1) ? "" : i === 0 ? "First" : i === points.length - 1 ? "Last" : "";
    return chart(
      state,
      points.map(({ values, far }, i) => ({ name: name(i), color: color(i), values, thin: true, dashed: far })),
    );
  }
  const columns = usedColumns(run);
  const lines = points.map(({ values, far }, i) =>
    tableLine([[swatch(color(i)), ` ${i + 1}${far ? " (far)" : ""}`], ...columns.map((column) => values[column])]),
  );
  return table("Values of the new points", ["Point", ...columns.map((column) => run.column_names[column])], lines);
}

function exporters(state: State, answer: Answer): Child {
  const pictures = answer.points.flatMap((point) => point.picture ?? []);
  const positions = answer.points.map((point) => point.position);
  const saveValues = async () =>
    download(await (await requestInverse(state, positions, "csv")).blob(), fileName(state.run, "inverse.csv"));
  const savePictures = async () =>
    download(await contactSheet(pictures, picturesAcross(answer)), fileName(state.run, "inverse.png"));
  return [
    pictures.length > 0 && button([icon("download"), "PNG"], () => attempt(savePictures)),
    state.source.live && button([icon("download"), "CSV"], () => attempt(saveValues)),
  ];
}

function reliability({ points, neighbors }: Answer): HTMLElement {
  const far = points.filter((point) => point.far).length;
  if (far === 0) return note(`Close to the data. Built from ${counted(Number(neighbors), "neighbour")}.`);
  if (points.length === 1) return note("Far from the data: this is an extrapolation.", "warning");
  return note(`Far from the data: ${whole(far)} of ${whole(points.length)} are extrapolations.`, "warning");
}

export function inversePanel(state: State): HTMLElement {
  const [heading, body] = [h("div", { class: "heading" }), h("div", { class: "stack members" })];
  watch([state.answer, state.continuum, dark], () => {
    const answer = state.answer.value;
    if (!answer) {
      fill(heading, h("h2", {}, "What would be there?"));
      fill(
        body,
        note(
          `Click empty space on the map to see the ${answerNoun(state.run)} that would lie there. Drag with Probe, or draw a Curve or a Rectangle, for many at once.`,
        ),
      );
      return;
    }
    const { points } = answer;
    const title =
      points.length > 1
        ? counted(points.length, "new point")
        : `At ${points[0].position.slice(0, 3).map(short).join(", ")}`;
    fill(
      heading,
      h("h2", {}, title),
      button("Clear", () => (state.probe.value = null), { class: "quiet" }),
      exporters(state, answer),
    );
    fill(
      body,
      h("div", { class: "reliability" }, reliability(answer)),
      results(state, answer),
      state.run.dims > 2 &&
        note("Coordinates that the screen cannot give are those of the point nearest to where you pressed."),
    );
  });
  return h(
    "div",
    { class: "stack" },
    heading,
    body,
    state.source.live ? settings(state) : note("A shared file answers from the nearest point of a grid over the map."),
  );
}
