// Values that views can watch. Watchers run after the code that set them, so several cells change as one.

type Watcher = () => void;

export interface Watched<T = unknown> {
  readonly value: T;
  subscribe(watcher: Watcher): void;
}

const due = new Set<Watcher>();

function runDue(): void {
  for (const watcher of due) {
    due.delete(watcher);
    try {
      watcher();
    } catch (error) {
      reportError(error);
    }
  }
}

function schedule(watcher: Watcher): void {
  if (due.size === 0) queueMicrotask(runDue);
  due.add(watcher);
}

export class Cell<T> implements Watched<T> {
  private readonly watchers = new Set<Watcher>();

  constructor(private held: T) {}

  get value(): T {
    return this.held;
  }

  set value(next: T) {
    if (Object.is(next, this.held)) return;
    this.held = next;
    this.watchers.forEach(schedule);
  }

  subscribe(watcher: Watcher): void {
    this.watchers.add(watcher);
  }
}

/** A value that is worked out when it is read, and again only after one of `sources` has changed. */
export function derive<T>(sources: Watched[], compute: () => T): Watched<T> {
  let known: { inputs: unknown[]; result: T } | undefined;
  return {
    get value() {
      const inputs = sources.map((source) => source.value);
      if (!known?.inputs.every((input, i) => Object.is(input, inputs[i]))) known = { inputs, result: compute() };
      return known.result;
    },
    subscribe(watcher) {
      for (const source of sources) source.subscribe(watcher);
    },
  };
}

/** Runs `watcher` once at the start, and after every change of `sources`. */
export function watch(sources: Watched[], watcher: Watcher): void {
  for (const source of sources) source.subscribe(watcher);
  schedule(watcher);
}
