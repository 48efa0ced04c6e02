// Starts the explorer: reads the run, and lays out the views that suit its kind.

import { keepGrouped, loadClasses } from "./actions/classes";
import { ControlEditor } from "./actions/controls";
import { keepDetails } from "./actions/details";
import { keepInverted } from "./actions/inverse";
import { resumeJob } from "./actions/jobs";
import { listenToKeys } from "./actions/keys";
import { keepSelection, loadSelections } from "./actions/selections";
import { attempt } from "./base/activity";
import { fill, h, note } from "./base/dom";
import { Memory } from "./base/memory";
import { keepColored } from "./color/choices";
import { request, server } from "./data/server";
import { SharedFile } from "./data/shared-file";
import { parse, readMap, type Source } from "./data/source";
import { groundViews } from "./ground/grounds";
import { legend } from "./map/legend";
import { mapView } from "./map/map-view";
import { classesPanel } from "./panels/classes-panel";
import { progress } from "./panels/progress";
import { searchPanel } from "./panels/search-panel";
import { tabs } from "./panels/tabs";
import { State } from "./state";
import { header } from "./views/header";
import { ParallelView } from "./views/parallel-view";

async function read(source: Source): Promise<State> {
  const [map, view] = await Promise.all([readMap(source), source.bytes("view")]);
  const store = async (next: object) => source.live && (await request("POST", "view", JSON.stringify(next)));
  const state = new State(source, map, new Memory(parse(view) as Record<string, unknown>, store));
  await Promise.all([keepSelection(state), map.run.has_classes && loadClasses(state)]);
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
  const grounds = await groundViews(state);
  const panes = h("div", { class: "panes" }, mapView(state, editor), grounds);
  const parallel = run.kind === "table" && new ParallelView(state).element;
  const side = h("aside", {}, run.search && searchPanel(state), tabs(state), classesPanel(state));
  fill(
    page,
    header(state, editor),
    h("main", { class: "views" }, h("div", { class: "wide" }, panes, legend(state), parallel, progress(state)), side),
  );
  keepDetails(state);
  keepInverted(state);
  listenToKeys(state, editor);
  attempt(async () => {
    await loadSelections(state);
    // Finding groups would slow the first picture down.
    await new Promise(requestAnimationFrame);
    keepGrouped(state);
  });
  if (source.live) attempt(() => resumeJob(state));
}

attempt(start);
