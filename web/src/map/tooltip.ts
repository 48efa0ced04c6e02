import { painter } from "../base/activity";
import { watch } from "../base/cell";
import { fill, h, swatch } from "../base/dom";
import { short } from "../base/format";
import { toCss } from "../color/ramps";
import { rowName } from "../data/wording";
import type { State } from "../state";
import { thumbnail } from "../views/pictures";
import type { Viewport } from "./viewport";

const OFFSET = 14;

/** Names the hovered row beside its point, whichever view the pointer is in. */
export function tooltip(state: State, viewport: Viewport): HTMLElement {
  const element = h("div", { class: "tooltip", role: "tooltip", hidden: true });
  const paint = painter(() => {
    const row = state.hovered.value;
    const [x, y] = row === null ? [NaN, NaN] : viewport.spotOfRow(row);
    const { width, height } = viewport.camera.value.size;
    element.hidden = !(x >= 0 && y >= 0 && x <= width && y <= height);
    if (row === null || element.hidden) return;
    const coloring = state.coloring.value;
    const value = coloring.describe(row);
    fill(
      element,
      state.atlas && thumbnail(state.atlas, row, 84),
      h("strong", {}, rowName(state.map.value, row)),
      value !== "" && h("div", { class: "row" }, swatch(toCss(coloring.colors[row])), value),
      h("div", { class: "muted" }, state.positionOf(row).slice(0, 3).map(short).join(", ")),
    );
    const beside = (at: number, side: number, room: number) =>
      at + OFFSET + side > room ? at - OFFSET - side : at + OFFSET;
    element.style.translate = `${beside(x, element.offsetWidth, width)}px ${beside(y, element.offsetHeight, height)}px`;
  });
  watch([state.hovered, state.coloring, viewport.camera], paint);
  return element;
}
