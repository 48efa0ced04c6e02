import { Cell, watch } from "../base/cell";
import { toggle } from "../base/dom";
import type { State } from "../state";
import { groundView } from "./ground-view";
import { sceneGround } from "./scene";
import { sampleGround, stripLog } from "./sites";

/** The panes for where the run's rows lie. A table with places and depths has two, of which one is shown. */
export async function groundViews(state: State): Promise<HTMLElement[]> {
  const { grid, sites } = state.run;
  if (grid) return [groundView(state, sceneGround(state, grid.width))];
  if (!sites) return [];
  const read = async (route: string) => new Float64Array(await state.source.bytes(route));
  const grounds = [
    ...(sites.has_depths ? [stripLog(state, sites, await read("sites/depths"))] : []),
    ...(sites.has_places ? [sampleGround(state, sites, await read("sites/places"))] : []),
  ];
  // Without the names of holes, samples from many places would lie on one another in a log.
  if (sites.holes.length === 0) grounds.reverse();
  const shown = new Cell(0);
  state.memory.keep("sites", shown, (index) => index < grounds.length);
  const choices = grounds.map(({ label }, index): [number, string] => [index, label]);
  return grounds.map((ground, index) => {
    const pane = groundView(state, { ...ground, controls: [toggle(shown, choices), ground.controls] });
    watch([shown], () => (pane.hidden = shown.value !== index));
    return pane;
  });
}
