import { deleteSelection, saveClassRaster, saveSelection } from "../actions/selections";
import { attempt } from "../base/activity";
import { watch } from "../base/cell";
import { button, fill, h, icon, iconButton, swatch } from "../base/dom";
import { whole } from "../base/format";
import type { SavedSelection, State } from "../state";

function namingForm(state: State): HTMLElement {
  const name = h("input", {
    type: "text",
    required: true,
    maxlength: 80,
    pattern: ".*\\S.*",
    "aria-label": "Name of the selection",
  });
  const save = h("button", {}, "Save");
  const form = h("form", { class: "row" }, name, save);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const rows = state.selection.value;
    attempt(async () => {
      if (rows) await saveSelection(state, name.value.trim(), rows);
      form.reset();
    });
  });
  watch([state.selection], () => {
    name.disabled = save.disabled = state.selection.value === null;
    name.placeholder = name.disabled ? "Select with the lasso, then name it here" : "Name this selection to keep it";
  });
  return form;
}

function entry(state: State, { id, name, color, count, rows }: SavedSelection): HTMLElement {
  const choose = h(
    "button",
    { class: "quiet", title: `Select ${name}` },
    swatch(color),
    h("span", { class: "name" }, name),
    h("span", { class: "muted" }, whole(count)),
  );
  choose.addEventListener("click", (keys) => state.select((row) => rows.has(row), keys));
  const remove = () => {
    if (confirm(`Delete the selection "${name}"?`)) attempt(() => deleteSelection(state, id));
  };
  return h("li", {}, choose, state.source.live && iconButton("close", `Delete ${name}`, remove));
}

export function savedSelections(state: State): HTMLElement {
  const list = h("div", { class: "stack" });
  watch([state.saved], () => {
    const saved = state.saved.value;
    const raster = button([icon("download"), "Class raster"], () => attempt(() => saveClassRaster(state)), {
      title: "A GeoTIFF with one class for each saved selection",
    });
    fill(
      list,
      saved.length > 0 && [
        h("div", { class: "heading" }, h("h3", {}, "Saved selections"), state.run.can.raster && raster),
        h(
          "ul",
          { class: "saved", "aria-label": "Saved selections" },
          saved.map((one) => entry(state, one)),
        ),
      ],
    );
  });
  return h("div", { class: "stack" }, state.source.live && namingForm(state), list);
}
