import { watch } from "../base/cell";
import { button, h } from "../base/dom";
import type { State, Tab } from "../state";
import { inversePanel } from "./inverse-panel";
import { pointPanel } from "./point-panel";
import { refitPanel } from "./refit-panel";
import { selectionPanel } from "./selection-panel";

export function tabs(state: State): HTMLElement {
  const { can } = state.run;
  const panels = new Map<Tab, HTMLElement>([
    ["Selection", selectionPanel(state)],
    ["Point", pointPanel(state)],
  ]);
  if (can.inverse) panels.set("Inverse", inversePanel(state));
  if (can.fit) panels.set("Re-fit", refitPanel(state));
  const list = h("div", { class: "tabs", role: "tablist" });
  const bodies = [...panels].map(([name, panel]) => {
    const tab = list.appendChild(button(name, () => (state.tab.value = name), { role: "tab" }));
    const body = h("div", { class: "panel", role: "tabpanel", "aria-label": name }, panel);
    watch([state.tab], () => {
      body.hidden = state.tab.value !== name;
      tab.ariaSelected = String(!body.hidden);
    });
    return body;
  });
  return h("section", { class: "tabbed" }, list, bodies);
}
