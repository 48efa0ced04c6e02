// The named selections, and the classes that are learnt from them. It stays in sight whichever tab is open.

import { doubtfulRows } from "../actions/classes";
import { classify, saveClasses } from "../actions/jobs";
import {
  assignRows,
  deleteSelection,
  renameSelection,
  saveSelection,
  saveSelectionRaster,
  undoSelections,
} from "../actions/selections";
import { attempt } from "../base/activity";
import { Cell, derive, watch } from "../base/cell";
import { button, fill, h, icon, iconButton, note, swatch, type Child } from "../base/dom";
import { counted, whole } from "../base/format";
import { dark, legible } from "../color/theme";
import { rowNoun } from "../data/wording";
import type { SavedSelection, State } from "../state";

function nameField(label: string, value = ""): HTMLInputElement {
  return h("input", { type: "text", required: true, maxlength: 80, pattern: ".*\\S.*", "aria-label": label, value });
}

function namingForm(state: State): Child {
  const [name, save] = [nameField("Name of the selection"), h("button", {}, "Save")];
  const form = h("form", { class: "row naming" }, name, save);
  const clash = h("div", { class: "row wrap", role: "alert" });
  const finish = (work: () => Promise<void>) => {
    attempt(async () => {
      await work();
      form.reset();
      fill(clash);
    });
  };
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const [rows, text] = [state.subject.value, name.value.trim()];
    if (!rows) return;
    const taken = state.saved.value.find((one) => one.name === text);
    if (!taken) {
      finish(() => saveSelection(state, text, rows, false));
      return;
    }
    const add = button("Add to it", () => finish(() => assignRows(state, taken.id)), { class: "primary" });
    fill(
      clash,
      note(`"${text}" already has ${counted(taken.count, rowNoun(state.run))}.`, "warning"),
      add,
      button("Replace it", () => finish(() => saveSelection(state, text, rows, true))),
    );
    add.focus();
  });
  name.addEventListener("input", () => fill(clash));
  name.addEventListener("keydown", ({ key }) => key === "Escape" && name.blur());
  watch([state.subject], () => {
    const rows = state.subject.value;
    name.disabled = save.disabled = rows === null;
    name.placeholder = rows
      ? `Name ${rows.count === 1 ? "this" : "these"} ${counted(rows.count, rowNoun(state.run)).replace(/^1 /, "")}`
      : "Select some, then name them here";
    fill(clash);
  });
  return [form, clash];
}

function renaming(state: State, { id, name }: SavedSelection, done: () => void): HTMLElement {
  const field = nameField(`New name of ${name}`, name);
  const form = h(
    "form",
    { class: "row" },
    field,
    h("button", {}, "Rename"),
    iconButton("close", "Keep the name", done),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(() => renameSelection(state, id, field.value.trim()).then(done));
  });
  field.addEventListener("keydown", ({ key }) => key === "Escape" && done());
  queueMicrotask(() => field.select());
  return h("li", {}, form);
}

function entry(state: State, { id, name, color, count, rows }: SavedSelection, rename: () => void): HTMLElement {
  const choose = h(
    "button",
    { class: "quiet", title: `Select ${name}` },
    swatch(legible(color)),
    h("span", { class: "name" }, name),
    h("span", { class: "muted" }, whole(count)),
  );
  choose.addEventListener("click", (keys) => state.select((row) => rows.has(row), keys, name));
  return h(
    "li",
    {},
    choose,
    state.source.live && [
      iconButton("plus", `Add to ${name}`, () => attempt(() => assignRows(state, id)), !state.subject.value),
      iconButton("rename", `Rename ${name}`, rename),
      iconButton("close", `Delete ${name}`, () => attempt(() => deleteSelection(state, id))),
    ],
  );
}

function savedList(state: State): HTMLElement {
  const { saved, subject, undoable } = state;
  const renamed = new Cell<number | null>(null);
  const [heading, list] = [
    h("div", { class: "heading" }),
    h("ul", { class: "saved", "aria-label": "Saved selections" }),
  ];
  const hasSubject = derive([subject], () => subject.value !== null);
  watch([saved, undoable, hasSubject], () => {
    const any = saved.value.length > 0;
    heading.hidden = !any && undoable.value === "";
    fill(
      heading,
      h("h3", {}, "Named selections"),
      state.source.live && [
        any &&
          hasSubject.value &&
          iconButton("minus", "Take out of every named selection", () => attempt(() => assignRows(state, null))),
        any &&
          state.run.can.raster &&
          iconButton("download", "Save the selections alone as a raster", () =>
            attempt(() => saveSelectionRaster(state)),
          ),
        iconButton("undo", `Undo ${undoable.value}`, () => attempt(() => undoSelections(state)), undoable.value === ""),
      ],
    );
  });
  watch([saved, renamed, hasSubject, dark], () => {
    const line = (one: SavedSelection) =>
      one.id === renamed.value
        ? renaming(state, one, () => (renamed.value = null))
        : entry(state, one, () => (renamed.value = one.id));
    list.hidden = saved.value.length === 0;
    fill(list, saved.value.map(line));
  });
  return h("div", { class: "listing" }, heading, list);
}

function classifying(state: State): HTMLElement {
  const { saved, classes, outdated, running, run } = state;
  const element = h("div", { class: "stack" });
  const doubtful = derive([classes, state.mapped], () => doubtfulRows(state));
  watch([saved, doubtful, outdated, running], () => {
    const [learnt, unsure, busy] = [classes.value, doubtful.value, running.value !== null];
    const fresh = learnt !== null && !outdated.value;
    const start = button(learnt ? "Classify again" : "Classify", () => attempt(() => classify(state)), {
      class: !fresh && "primary",
      disabled: busy || saved.value.length < 2,
      title: `Give every ${rowNoun(run)} the class of the named selections that it is most like`,
    });
    const save = button(
      [icon("download"), run.grid ? "classes.tif" : "Classes"],
      () => attempt(() => saveClasses(state)),
      {
        class: fresh && "primary",
        disabled: busy || !fresh,
      },
    );
    const doubt =
      unsure &&
      button("Doubtful", () => state.select((row) => unsure.has(row), {}, "Doubtful"), {
        title: `Select the ${counted(unsure.count, rowNoun(run))} whose class is no more likely right than wrong`,
        disabled: unsure.count === 0,
      });
    const offered = run.can.classify && saved.value.length > 0;
    fill(
      element,
      (offered || learnt) && h("div", { class: "row wrap" }, offered && start, doubt, offered && learnt && save),
      offered && saved.value.length < 2 && note("Name one more selection, and they can classify the rest."),
      learnt && !fresh && note("The selections have changed since these classes were learnt."),
      learnt &&
        fresh &&
        h(
          "div",
          { class: "verdict" },
          note(learnt.verdict),
          learnt.warnings.map((text) => note(text, "warning")),
        ),
    );
  });
  return element;
}

export function classesPanel(state: State): HTMLElement {
  return h(
    "section",
    { class: "classes stack", "aria-label": "Classes" },
    state.source.live && namingForm(state),
    savedList(state),
    classifying(state),
  );
}
