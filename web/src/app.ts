// Starts the explorer: reads the run, and lays out the views that suit its kind.

import { ControlEditor } from "./actions/controls";
import { keepDetails } from "./actions/details";
import { keepInverted } from "./actions/inverse";
import { resumeJob } from "./actions/jobs";
import { loadSelections } from "./actions/selections";
import { attempt } from "./base/activity";
import { fill, h, note } from "./base/dom";
import { keepColored } from "./color/choices";
import { server } from "./data/server";
import { SharedFile } from "./data/shared-file";
import { readMap, type Source } from "./data/source";
import { mapView } from "./map/map-view";
import { progress } from "./panels/progress";
import { searchPanel } from "./panels/search-panel";
import { tabs } from "./panels/tabs";
import { State } from "./state";
import { fallback } from "./views/fallback";
import { header } from "./views/header";
import { ParallelView } from "./views/parallel-view";
import { sceneView } from "./views/scene-view";

function listenToKeys(state: State, editor: ControlEditor): void {
  document.addEventListener("keydown", (event) => {
    if (event.target instanceof HTMLInputElement || document.querySelector(":popover-open")) return;
    if (event.key === "Escape") state.clear();
    if (event.key === "z" && (event.ctrlKey || event.metaKey)) editor.undo();
  });
}

async function read(source: Source): Promise<State> {
  const state = new State(source, await readMap(source));
  await keepColored(state);
  return state;
}

async function start(): Promise<void> {
  const page = h("div", { class: "page" }, h("main", { class: "static" }, note("Reading the map…")));
  document.body.append(page);
  const shared = document.getElementById("lowland-share");
  const source = shared ? new SharedFile(shared.textContent) : server;
  const state = await read(source).finally(() => fill(page));
  const { run } = state;
  const editor = new ControlEditor(state);
  const map = mapView(state, editor);
  if (!map) {
    fill(page, fallback(state));
    return;
  }

  const parallel = run.kind === "table" && new ParallelView(state).element;
  const side = h("aside", {}, run.grid && sceneView(state, run.grid), run.search && searchPanel(state), tabs(state));
  fill(
    page,
    header(state, editor),
    h("main", { class: "views" }, h("div", { class: "wide" }, map, parallel, progress(state)), side),
  );
  keepDetails(state);
  keepInverted(state);
  listenToKeys(state, editor);
  attempt(() => loadSelections(state));
  if (source.live) attempt(() => resumeJob(state));
}

attempt(start);
