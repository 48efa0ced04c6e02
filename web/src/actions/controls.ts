// Edits of LAMP's control points. The server always gets the whole set, so an undo is only an earlier set.

import { serial } from "../base/activity";
import { request } from "../data/server";
import type { Controls } from "../data/types";
import type { State } from "../state";

export class ControlEditor {
  /** The newest set that the server has not yet seen, with the history to go back to if it is final and refused. */
  private unsent: { controls: Controls; history: Controls[] | null } | null = null;

  constructor(private readonly state: State) {}

  private readonly send = serial(async () => {
    const { state, unsent } = this;
    if (!unsent) return;
    this.unsent = null;
    try {
      const response = await request(
        "POST",
        `controls${unsent.history ? "" : "?live=1"}`,
        JSON.stringify(unsent.controls),
      );
      const coordinates = new Float32Array(await response.arrayBuffer());
      state.moving.value = { coordinates, ownUnits: false };
      if (!unsent.history) return;
      await state.reload();
      this.showUnsent();
    } catch (error) {
      state.history.value = unsent.history ?? state.history.value;
      state.controls.value = state.run.controls;
      state.moving.value = null;
      throw error;
    }
  });

  private showUnsent(): void {
    if (this.unsent) this.state.controls.value = this.unsent.controls;
  }

  private submit(controls: Controls, history: Controls[] | null): void {
    this.unsent = { controls, history: history && this.state.history.value };
    if (history) this.state.history.value = history;
    this.showUnsent();
    this.send();
  }

  preview(controls: Controls): void {
    this.submit(controls, null);
  }

  commit(before: Controls, after: Controls): void {
    this.submit(after, [...this.state.history.value, before]);
  }

  undo(): void {
    const history = this.state.history.value;
    const last = history.at(-1);
    if (last && !this.state.job.value) this.submit(last, history.slice(0, -1));
  }

  async revert(): Promise<void> {
    await request("POST", "revert", "{}");
    await this.state.reload();
    this.state.startAfresh();
    this.state.method.value = this.state.run.method;
  }
}
