// What a press on the map does, tool by tool.

import type { ControlEditor } from "../actions/controls";
import type { Cell } from "../base/cell";
import { apart, type Gesture, type Keys, type Press, type Spot } from "../base/gestures";
import { Polygon } from "../base/polygon";
import { Rows } from "../data/rows";
import type { Shape, State } from "../state";
import type { NameTags } from "../views/name-tags";
import type { Viewport } from "./viewport";

const GRIP = 11;
const RADIANS_PER_PIXEL = 0.008;

export class Tools {
  constructor(
    private readonly state: State,
    private readonly viewport: Viewport,
    private readonly editor: ControlEditor,
    private readonly lasso: Cell<Spot[]>,
    private readonly rowAt: (spot: Spot) => number | null,
    private readonly tags: NameTags,
  ) {}

  press(at: Spot, event: Press): Gesture {
    const { tool, moving, probe } = this.state;
    if (event.button !== 0 || moving.value?.ownUnits) return this.slide();
    switch (tool.value) {
      case "pan":
        if (probe.value?.shape === "point" && apart(at, this.viewport.spotOf(probe.value.outline[0])) < GRIP) {
          return this.point(at);
        }
        return {
          ...(this.viewport.isSolid && !event.shiftKey ? this.orbit() : this.slide()),
          click: () => this.inspect(at, event),
        };
      case "lasso":
        return this.encircle(at, event);
      case "point":
        return this.point(at);
      case "curve":
        return this.curve(at);
      case "rectangle":
        return this.rectangle(at);
      case "controls":
        return this.control(at);
    }
  }

  private slide(): Gesture {
    const { camera } = this.viewport;
    return { drag: (to, from) => (camera.value = camera.value.panned(to, from)) };
  }

  private orbit(): Gesture {
    const { camera } = this.viewport;
    return {
      drag(to, from) {
        const { turn, tilt } = camera.value;
        camera.value = camera.value.turned(
          turn - (to[0] - from[0]) * RADIANS_PER_PIXEL,
          tilt - (to[1] - from[1]) * RADIANS_PER_PIXEL,
        );
      },
    };
  }

  private inspect(at: Spot, keys: Keys): void {
    if (this.tags.click(at, keys)) return;
    const row = this.rowAt(at);
    if (row !== null) this.state.touch(row, keys);
    else if (this.state.run.can.inverse) this.ask("point", [at]);
    else this.state.picked.value = null;
  }

  private encircle(start: Spot, keys: Keys): Gesture {
    const { state, lasso, viewport } = this;
    return {
      drag: (to) => (lasso.value = [...(lasso.value.length > 0 ? lasso.value : [start]), to]),
      drop() {
        state.select(Rows.enclosed(new Polygon(lasso.value), viewport.spots.value), keys);
        lasso.value = [];
      },
      click: () => {
        if (this.tags.click(start, keys)) return;
        const row = this.rowAt(start);
        if (row !== null) state.touch(row, keys);
        else if (!keys.shiftKey && !keys.altKey) state.selection.value = null;
      },
    };
  }

  private ask(shape: Shape, spots: Spot[], anchor = this.viewport.anchorAt(spots[0])): void {
    this.state.probe.value = { shape, outline: spots.map((spot) => this.viewport.positionAt(spot, anchor)) };
    this.state.tab.value = "Inverse";
  }

  private point(start: Spot): Gesture {
    this.ask("point", [start]);
    return { drag: (to) => this.ask("point", [to]) };
  }

  private curve(start: Spot): Gesture {
    const [path, anchor] = [[start], this.viewport.anchorAt(start)];
    return {
      drag: (to) => {
        path.push(to);
        this.ask("curve", path, anchor);
      },
      click: () => this.ask("point", [start]),
    };
  }

  private rectangle(start: Spot): Gesture {
    const anchor = this.viewport.anchorAt(start);
    return {
      drag: (to) => {
        const [left, right] = [Math.min(start[0], to[0]), Math.max(start[0], to[0])];
        const [top, bottom] = [Math.min(start[1], to[1]), Math.max(start[1], to[1])];
        this.ask(
          "rectangle",
          [
            [left, top],
            [right, top],
            [right, bottom],
            [left, bottom],
          ],
          anchor,
        );
      },
      click: () => this.ask("point", [start]),
    };
  }

  private control(at: Spot): Gesture {
    const { state, viewport, editor } = this;
    const before = state.controls.value;
    if (!before || state.job.value) return this.slide();
    const gaps = before.positions.map((position) => apart(at, viewport.spotOf(position)));
    const held = gaps.indexOf(Math.min(...gaps));
    if (gaps[held] > GRIP) {
      const add = () => {
        const row = this.rowAt(at);
        if (row === null || before.rows.includes(row)) return;
        editor.commit(before, { rows: [...before.rows, row], positions: [...before.positions, state.positionOf(row)] });
      };
      return { ...this.slide(), click: add };
    }
    let after = before;
    const others = (_: unknown, i: number) => i !== held;
    return {
      drag(to) {
        const positions = before.positions.map((position, i) =>
          i === held ? viewport.positionAt(to, position) : position,
        );
        after = { rows: before.rows, positions };
        editor.preview(after);
      },
      drop: () => editor.commit(before, after),
      click: () =>
        editor.commit(before, { rows: before.rows.filter(others), positions: before.positions.filter(others) }),
    };
  }
}
