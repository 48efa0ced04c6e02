// The head of the page: what the run is, what became of it, and the way to share it.

import type { ControlEditor } from "../actions/controls";
import { stepNovel } from "../actions/classes";
import { goToStep, saveRun } from "../actions/jobs";
import { SHORTCUTS } from "../actions/keys";
import { sendSelection } from "../actions/selections";
import { attempt } from "../base/activity";
import { watch } from "../base/cell";
import { button, download, fill, h, icon, iconButton, note, type Child } from "../base/dom";
import { counted } from "../base/format";
import { chosenDark, dark } from "../color/theme";
import type { Run } from "../data/types";
import { columnNoun, fileName, rowNoun } from "../data/wording";
import type { State } from "../state";

function heading(run: Run): Child {
  const { grid, image } = run;
  const size = grid ? `${grid.width} × ${grid.height} pixels` : counted(run.rows, rowNoun(run));
  const facts = [
    run.scenes.length > 1 ? counted(run.scenes.length, "scene") : size,
    ...(image || run.kind === "distances" ? [] : [counted(run.columns, columnNoun(run))]),
    `mapped by ${run.method}`,
  ];
  return [
    h("span", { class: "brand" }, "Lowland"),
    h("h1", { title: run.title }, run.title),
    h("span", { class: "muted facts" }, facts.join(" · ")),
  ];
}

function quality({ verdict, warnings }: Run): Child {
  if (verdict === "" && warnings.length === 0) return null;
  const label = warnings.length > 0 ? counted(warnings.length, "warning") : "Quality";
  return [
    h("button", { popovertarget: "quality", class: warnings.length > 0 && "warns" }, label),
    h(
      "div",
      { id: "quality", popover: true },
      verdict !== "" && h("p", {}, verdict),
      warnings.map((text) => note(text, "warning")),
    ),
  ];
}

function changes(state: State, editor: ControlEditor): Child {
  const { changed, can, trail } = state.run;
  const disabled = state.job.value !== null;
  const undoable = state.history.value.length > 0;
  return [
    (undoable || state.tool.value === "controls") &&
      button([icon("undo"), "Undo"], () => editor.undo(), { disabled: disabled || !undoable, title: "Ctrl+Z" }),
    changed &&
      trail[0].current &&
      state.source.live &&
      button("Revert", () => attempt(() => editor.revert()), { disabled, title: "Go back to the run's own map" }),
    changed &&
      can.save &&
      button("Save as a new run", () => attempt(() => saveRun(state)), { disabled, class: "primary" }),
  ];
}

/** The way from the whole map down to the part on view, and on to those that the user has come back from. */
function trailOf(state: State): Child {
  const { run, source, running } = state;
  return (
    run.trail.length > 1 &&
    run.trail.map(({ name, mapped, current }, level) => {
      const label = [
        level === 0 ? "All" : name || "Selection",
        h("span", { class: "muted" }, counted(mapped, rowNoun(run))),
      ];
      const step = button(label, () => attempt(() => goToStep(state, level)), {
        class: "quiet",
        "aria-current": current && "step",
        disabled: !current && (running.value !== null || !source.live),
      });
      return [level > 0 && icon("next"), step];
    })
  );
}

function shortcuts(): Child {
  const lines = SHORTCUTS.map(([keys, meaning]) => [h("dt", {}, keys), h("dd", {}, meaning)]);
  return [
    h("button", { popovertarget: "keys", class: "square", title: "Keys", "aria-label": "Keys" }, icon("keys")),
    h("dl", { id: "keys", popover: true }, lines),
  ];
}

export function header(state: State, editor: ControlEditor): HTMLElement {
  const [title, about, edits] = ["row title", "row", "row"].map((kind) => h("div", { class: kind }));
  const trail = h("nav", { class: "row trail", "aria-label": "Trail" });
  watch([state.map, state.running], () => fill(trail, trailOf(state)));
  const problem = h("div", { class: "problem", role: "alert" });
  watch([state.map], () => {
    document.title = `${state.run.title} · Lowland`;
    fill(title, heading(state.run));
    const novel = button("Novel places", () => attempt(() => stepNovel(state, 1)), {
      title: "Step through what is most unlike the rest",
    });
    fill(about, state.hasNovelty && novel, quality(state.run));
    fill(problem, state.run.input_problem ?? state.source.sampling);
  });
  watch([state.map, state.history, state.tool, state.running], () => fill(edits, changes(state, editor)));
  const share = async () => {
    await Promise.all([state.memory.save(), sendSelection(state)]);
    download(new Blob([await state.source.bytes("share")], { type: "text/html" }), fileName(state.run, "map.html"));
  };
  const sharing = state.source.live
    ? button([icon("download"), "Share"], () => attempt(share), {
        title: "One HTML file with the map and its data, which opens without Lowland",
      })
    : h(
        "span",
        { class: "muted", title: "Classifying, drilling down and re-fits need `lowland explore`" },
        "Shared copy",
      );
  const theme = iconButton("theme", "Switch between light and dark", () => (chosenDark.value = !dark.value));
  return h(
    "header",
    {},
    h("div", { class: "bar" }, title, h("div", { class: "row" }, edits, about, sharing, theme, shortcuts())),
    trail,
    problem,
  );
}
