// What the user has chosen to look at. It outlasts a reload, and travels in a shared file.

import type { Cell, Watched } from "./cell";

type View = Record<string, unknown>;

const REST_MS = 300;

export class Memory {
  private readonly parts = new Map<string, () => unknown>();
  private readonly known: View;
  private timer = 0;

  /** The tab's own view comes before `stored`, which is the last of any tab. */
  constructor(
    stored: View,
    private readonly store: (view: View) => Promise<unknown>,
  ) {
    this.known = (history.state as View | null) ?? stored;
    addEventListener("beforeunload", () => this.note());
  }

  recall(name: string): unknown {
    return this.known[name];
  }

  track(name: string, sources: Watched[], read: () => unknown): void {
    this.parts.set(name, read);
    for (const source of sources) {
      source.subscribe(() => {
        clearTimeout(this.timer);
        // A view that cannot be stored is no loss to tell the user of.
        this.timer = setTimeout(() => void this.save().catch(() => null), REST_MS);
      });
    }
  }

  /** Gives the cell its remembered value, if that still `fits`, and remembers it from now on. */
  keep<T>(name: string, cell: Cell<T>, fits: (value: T) => boolean = () => true): void {
    const value = this.known[name] as T | undefined;
    if (value !== undefined && fits(value)) cell.value = value;
    this.track(name, [cell], () => cell.value);
  }

  async save(): Promise<void> {
    await this.store(this.note());
  }

  private note(): View {
    const view = Object.fromEntries([...this.parts].map(([name, read]) => [name, read()]));
    history.replaceState(view, "");
    return view;
  }
}
