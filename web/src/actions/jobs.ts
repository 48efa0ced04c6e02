// Re-fits, searches and saves run on the server, one at a time. The page follows each to its end.

import { counted, sentence, short } from "../base/format";
import { notify } from "../base/notices";
import { ask, request } from "../data/server";
import type { Job, Settings } from "../data/types";
import type { State } from "../state";
import { downloadClasses, loadClasses } from "./classes";
import { inverseQuery, positionsOf } from "./inverse";
import { loadSelections } from "./selections";

const POLL_MS = 100;

async function showFrame(state: State): Promise<void> {
  // A fit that has just ended may have no frame left to give, and its outcome is the next thing asked for.
  const coordinates = new Float32Array(await state.source.bytes("job/frame").catch(() => new ArrayBuffer(0)));
  if (coordinates.length > 0) state.moving.value = { coordinates, ownUnits: true };
}

export async function selectGeneration(state: State, generation: number): Promise<void> {
  const generations = new Float32Array(await state.source.bytes("layers/generation"));
  state.select((row) => generations[row] === generation);
}

/** Another map of the trail has other rows, and what was chosen among those before does not carry over. */
function enterStep(state: State): void {
  state.clear();
  state.hovered.value = null;
  state.groupCount.value = 0;
  state.method.value = state.run.method;
  state.startAfresh();
}

async function finish(state: State, job: Job): Promise<void> {
  if (job.kind === "search" && job.state !== "done") await state.reload();
  if (job.state === "failed") throw new Error(sentence(job.error ?? "The job failed."));
  if (job.state === "cancelled") {
    notify(job.kind === "search" ? "Cancelled. Any minima found so far are kept." : "Cancelled. The map is as it was.");
    return;
  }
  if (job.kind === "save-classes") {
    await downloadClasses(state, job.result ?? "");
    return;
  }
  if (job.kind === "classify") {
    await Promise.all([loadClasses(state), loadSelections(state)]);
    state.clear();
    if (state.colorBy.value !== "confidence") state.colorBy.value = "classes";
    return;
  }
  await state.reload();
  if (job.kind === "save") {
    notify(`Saved as a new run in ${job.result ?? ""}`);
    return;
  }
  if (job.kind === "drill") {
    enterStep(state);
    state.colorBy.value = "groups";
    return;
  }
  state.startAfresh();
  if (job.kind === "fit" && state.controls.value) state.tool.value = "controls";
  const newest = state.run.search?.generations.at(-1);
  if (job.kind === "search" && newest) {
    await loadSelections(state);
    await selectGeneration(state, newest.generation);
    notify(
      `Generation ${newest.generation} has ${counted(newest.minima, "point")}. Its best is ${short(newest.best)}.`,
    );
  }
}

async function follow(state: State, job: Job): Promise<void> {
  try {
    for (let frame = 0; job.state === "running"; job = await ask<Job>("GET", "job")) {
      state.job.value = job;
      if (job.frame > frame) await showFrame(state);
      frame = job.frame;
      await new Promise((resume) => setTimeout(resume, POLL_MS));
    }
    await finish(state, job);
  } finally {
    state.job.value = state.moving.value = null;
  }
}

/** Takes up a job that was started before the page was loaded. */
export async function resumeJob(state: State): Promise<void> {
  const job = await ask<Job>("GET", "job");
  if (job.state === "running") await follow(state, job);
}

export async function refit(state: State, method: string, settings: Settings): Promise<void> {
  await follow(state, await ask<Job>("POST", "job/fit", JSON.stringify({ method, settings })));
}

/** One generation: from the new points of the probe, or from as many around the best minima. */
export async function search(state: State, from: "probe" | "best"): Promise<void> {
  const [probe, count] = [state.probe.value, state.probeCount.value];
  const positions = from === "probe" && probe ? positionsOf(probe, count) : [];
  const route = `job/search?${inverseQuery(state)}&starts=${count}`;
  await follow(state, await ask<Job>("POST", route, Float32Array.from(positions.flat())));
}

/** Fits the selection by itself, as the next step of the trail. */
export async function drill(state: State): Promise<void> {
  const route = `job/drill?name=${encodeURIComponent(Array.from(state.selectionName).slice(0, 48).join(""))}`;
  await follow(state, await ask<Job>("POST", route, state.selection.value?.pack()));
}

export async function goToStep(state: State, level: number): Promise<void> {
  await request("POST", `trail/${level}`, "{}");
  await state.reload();
  enterStep(state);
}

export async function classify(state: State): Promise<void> {
  await follow(state, await ask<Job>("POST", "job/classify", "{}"));
}

export async function saveClasses(state: State): Promise<void> {
  await follow(state, await ask<Job>("POST", "job/save-classes", "{}"));
}

export async function saveRun(state: State): Promise<void> {
  await follow(state, await ask<Job>("POST", "job/save", "{}"));
}

export async function cancelJob(): Promise<void> {
  await request("DELETE", "job");
}
