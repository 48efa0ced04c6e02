// The shortcuts of the keyboard.

import { attempt } from "../base/activity";
import type { State, ToolName } from "../state";
import { findAlike, stepNovel } from "./classes";
import type { ControlEditor } from "./controls";
import { classify, drill, goToStep } from "./jobs";
import { assignRows, undoSelections } from "./selections";

/** For the user. */
export const SHORTCUTS = [
  ["Tab", "Go to the next control, or to the map or the ground"],
  ["Arrows", "Move a pointer there; with Shift, by one pixel"],
  ["Enter, Space", "Click; start or end a drag"],
  ["+ and −", "Zoom"],
  ["M, L", "Take the Move or the Lasso tool"],
  ["Ctrl+A, Esc", "Select all; select nothing"],
  ["F", "Zoom to the selection"],
  ["R", "Name the selection"],
  ["1 to 9", "Add it to that named selection"],
  ["C", "Classify"],
  ["S", "Find more like the selection"],
  ["D, U", "Drill down; go back up"],
  ["N, Shift+N", "The next novel place; the one before"],
  ["Ctrl+Z", "Undo"],
];

function isTyping({ target }: KeyboardEvent): boolean {
  return target instanceof HTMLInputElement && target.type !== "range" && target.type !== "checkbox";
}

function letterAction(state: State, key: string): (() => Promise<void> | void) | false {
  const { run, subject, selection, saved, source, job } = state;
  const [rows, idle, level] = [subject.value, !job.value, run.trail.findIndex((step) => step.current)];
  const take = (tool: ToolName) => () => void (state.tool.value = tool);
  const named = /^[1-9]$/.test(key) ? saved.value.at(Number(key) - 1) : undefined;
  if (named) return source.live && (() => assignRows(state, named.id));
  const actions: Partial<Record<string, ReturnType<typeof letterAction>>> = {
    m: take("pan"),
    l: take("lasso"),
    f: rows !== null && (() => void (state.sought.value = { rows: rows.list(), closely: true })),
    r: () => document.querySelector<HTMLElement>(".naming input")?.focus(),
    c: idle && run.can.classify && saved.value.length > 1 && (() => classify(state)),
    s: run.can.classify && rows !== null && (() => findAlike(state, rows)),
    d: idle && run.can.drill && selection.value !== null && (() => drill(state)),
    u: idle && source.live && level > 0 && (() => goToStep(state, level - 1)),
    n: state.hasNovelty && (() => stepNovel(state, 1)),
    N: state.hasNovelty && (() => stepNovel(state, -1)),
    "?": () => document.getElementById("keys")?.showPopover(),
  };
  return actions[key] ?? false;
}

export function listenToKeys(state: State, editor: ControlEditor): void {
  const undo = async () => {
    if (state.tool.value === "controls" || state.undoable.value === "") editor.undo();
    else await undoSelections(state);
  };
  const actionOf = ({ key, ctrlKey, metaKey, altKey, target }: KeyboardEvent) => {
    if (key === "Escape") return () => state.clear();
    if (ctrlKey || metaKey) return key === "z" ? undo : key === "a" && (() => state.select(state.mapped.value));
    return !altKey && !(target instanceof HTMLSelectElement) && letterAction(state, key);
  };
  document.addEventListener("keydown", (event) => {
    const action = !isTyping(event) && !document.querySelector(":popover-open") && actionOf(event);
    if (!action) return;
    event.preventDefault();
    attempt(async () => action());
  });
}
