// A spectrum beside the library's best matches to it.

import { h, note, swatch, type Child } from "../base/dom";
import { legible } from "../color/theme";
import type { Rows } from "../data/rows";
import { ask } from "../data/server";
import type { LibraryAnswer } from "../data/types";
import type { State } from "../state";
import type { Series } from "./chart";
import { table, tableLine } from "./tables";

const MATCH_COLORS = ["#d55e00", "#009e73", "#8a63d2"];

/** Puts a name into the field for naming, for the user to accept. */
function propose(name: string): void {
  const field = document.querySelector<HTMLInputElement>(".naming input");
  if (!field || field.disabled) return;
  field.value = name;
  field.focus();
}

/** Empty without a library. */
export async function libraryMatches({ run }: State, rows: Rows): Promise<{ series: Series[]; list: Child }> {
  if (!run.can.match) return { series: [], list: null };
  const { matches, verdict } = await ask<LibraryAnswer>("POST", "library", rows.pack());
  const color = (i: number) => legible(MATCH_COLORS[i]);
  const lines = matches.map(({ material, name, score, angle }, i) => {
    const choose = h(
      "button",
      { class: "chip", title: `${name}. Click to use this name.` },
      swatch(color(i)),
      h("span", {}, material),
    );
    choose.addEventListener("click", () => propose(material));
    return tableLine([choose, Number(Math.max(0, score).toFixed(2)), Number(angle.toFixed(1))]);
  });
  return {
    series: matches.map(({ values }, i) => ({ name: "", color: color(i), values, thin: true })),
    list: [
      lines.length > 0 && table("Library matches", ["Best in the library", "Score", "Angle, °"], lines),
      note(verdict),
    ],
  };
}
