import { watch } from "../base/cell";
import { button, fill, h, icon, menu, toggle, type Child } from "../base/dom";
import { notify } from "../base/notices";
import { answerNoun, rowNoun } from "../data/wording";
import type { State, ToolName } from "../state";
import type { Viewport } from "./viewport";

const LABELS: Record<ToolName, string> = {
  pan: "Move",
  lasso: "Lasso",
  point: "Probe",
  curve: "Curve",
  rectangle: "Rectangle",
  controls: "Control points",
};

export function hintFor({ run }: State, tool: ToolName, solid: boolean): string {
  const empty = run.can.inverse ? `, or empty space for the ${answerNoun(run)} there` : "";
  return {
    pan: `${solid ? "Drag to turn, Shift-drag to move" : "Drag to move"}, scroll to zoom. Click any ${rowNoun(run)} for its details${empty}.`,
    lasso: `Draw around the ${rowNoun(run)}s to select. Shift adds, Alt takes away, Esc clears.`,
    point: `Click or drag anywhere to see the ${answerNoun(run)} there.`,
    curve: `Draw a curve to see the ${answerNoun(run)} change along it.`,
    rectangle: "Drag out a rectangle to fill it with new points.",
    controls: `Drag a ringed point and the map follows. Click one to remove it, or any other ${rowNoun(run)} to add it.`,
  }[tool];
}

function toolButton(state: State, tool: ToolName): HTMLElement {
  const choose = () => {
    if (tool !== "controls" || state.controls.value) {
      state.tool.value = tool;
      return;
    }
    state.method.value = "lamp";
    state.tab.value = "Re-fit";
    notify("Only a map by LAMP has control points. Press Fit to make one.");
  };
  const element = button([icon(tool), h("span", {}, LABELS[tool])], choose, {
    "aria-label": LABELS[tool],
    title: hintFor(state, tool, false),
  });
  watch([state.tool], () => (element.ariaPressed = String(state.tool.value === tool)));
  return element;
}

function axisMenus({ run }: State, { axes, solid }: Viewport): Child {
  const choices = Array.from({ length: run.dims }, (_, axis): [string, string] => [String(axis), `x${axis + 1}`]);
  return ["Across", "Up", "Third axis"].slice(0, solid.value ? 3 : 2).map((label, place) =>
    menu(label, choices, String(axes.value[place]), (key) => {
      // An axis that is in use already changes places with this one.
      axes.value = axes.value.map((axis, i) =>
        i === place ? Number(key) : axis === Number(key) ? axes.value[place] : axis,
      );
    }),
  );
}

export function toolbar(state: State, viewport: Viewport): HTMLElement {
  const [tools, view] = [h("div", { class: "row" }), h("div", { class: "row" })];
  const dimensions = toggle(viewport.solid, [
    [false, "2-D"],
    [true, "3-D"],
  ]);
  const marks = toggle(viewport.thumbnails, [
    [true, "Images"],
    [false, "Dots"],
  ]);

  const { can, controls } = state.run;
  const groups: ToolName[][] = [["pan", "lasso"]];
  if (can.inverse) groups.push(["point", "curve", "rectangle"]);
  if (controls || can.fit) groups.push(["controls"]);
  fill(
    tools,
    groups.map((group) =>
      h(
        "div",
        { class: "toggle tools" },
        group.map((tool) => toolButton(state, tool)),
      ),
    ),
  );
  watch([state.map, viewport.axes, viewport.solid], () => {
    const { dims, image } = state.run;
    if (viewport.axes.value.some((axis) => axis >= Math.max(dims, 3))) viewport.axes.value = [0, 1, 2];
    fill(
      view,
      image && marks,
      dims > 2 && [(dims > 3 || !viewport.solid.value) && axisMenus(state, viewport), dimensions],
    );
  });
  return h("div", { class: "bar toolbar", role: "toolbar" }, tools, view);
}
