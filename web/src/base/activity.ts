// Work in progress. The body is marked busy while there is any, and a failure becomes a notice.

import { notify } from "./notices";

let pending = 0;

function count(change: number): void {
  pending += change;
  document.body.setAttribute("aria-busy", String(pending > 0));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function attempt(work: () => Promise<void>): void {
  count(1);
  work()
    .catch((error: unknown) => notify(messageOf(error), "error"))
    .finally(() => count(-1));
}

/** Runs `work` one call at a time. Calls that come meanwhile are answered together, by one more run. */
export function serial(work: () => Promise<void>): () => void {
  let running = false;
  let wanted = false;
  const start = (): void => {
    wanted = running;
    if (running) return;
    running = true;
    attempt(() =>
      work().finally(() => {
        running = false;
        if (wanted) start();
      }),
    );
  };
  return start;
}

/** Runs `paint` before the next frame, once however often it is called. */
export function painter(paint: () => void): () => void {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    count(1);
    requestAnimationFrame(() => {
      waiting = false;
      try {
        paint();
      } finally {
        count(-1);
      }
    });
  };
}
