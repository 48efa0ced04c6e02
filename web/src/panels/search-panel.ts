// The generations of a parameter search, and the buttons that start the next.

import { positionsOf } from "../actions/inverse";
import { search, selectGeneration } from "../actions/jobs";
import { attempt } from "../base/activity";
import { watch } from "../base/cell";
import { button, fill, h, note, swatch, type Child } from "../base/dom";
import { counted } from "../base/format";
import { paletteColor } from "../color/ramps";
import { legible } from "../color/theme";
import type { State } from "../state";
import { pressable, table, tableLine } from "../views/tables";

function starters(state: State): Child {
  if (!state.run.can.search) {
    return (
      state.source.live &&
      note(
        "To search on, start `lowland explore` again with the bounds and the program that `lowland search` was given.",
      )
    );
  }
  const probe = state.probe.value;
  const count = probe ? positionsOf(probe, state.probeCount.value).length : 0;
  const busy = state.running.value !== null;
  const label = probe ? `Optimise from ${counted(count, "new point")}` : "Optimise from new points";
  return [
    h(
      "div",
      { class: "row wrap" },
      button(label, () => attempt(() => search(state, "probe")), { class: "primary", disabled: busy || !probe }),
      button("Around the best", () => attempt(() => search(state, "best")), {
        disabled: busy,
        title: "Optimise from points scattered around the best minima",
      }),
    ),
    note(
      probe
        ? "Each new point starts a descent to a minimum."
        : "Draw a Rectangle or a Curve on the map to make new points.",
    ),
  ];
}

export function searchPanel(state: State): HTMLElement {
  const [generations, actions] = [h("div", { class: "generations" }), h("div", { class: "stack" })];
  watch([state.map], () => {
    const lines = (state.run.search?.generations ?? []).map(({ generation, minima, best }) => {
      const line = tableLine([[swatch(legible(paletteColor(generation))), ` ${generation}`], minima, best]);
      pressable(line);
      line.addEventListener("click", () => attempt(() => selectGeneration(state, generation)));
      return line;
    });
    const list = table("Generations", ["Generation", "Minima", "Best value"], lines);
    fill(generations, list);
    list.scrollTop = list.scrollHeight;
  });
  watch([state.probe, state.probeCount, state.running], () => fill(actions, starters(state)));
  return h(
    "section",
    { class: "search stack" },
    h("h2", {}, `Search: ${state.run.search?.objective ?? ""}`),
    generations,
    actions,
  );
}
