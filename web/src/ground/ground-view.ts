// The pane beside the map. A selection lights up its rows here, and a region drawn here selects them.

import { painter } from "../base/activity";
import { Cell, derive, watch } from "../base/cell";
import { fill, h, iconButton, iconSwitch, sizeOf, svg, type Child } from "../base/dom";
import { listen, polyline, type Gesture, type Keys, type Spot } from "../base/gestures";
import { Polygon } from "../base/polygon";
import { rangeOf } from "../color/coloring";
import { dark, legible } from "../color/theme";
import { Rows } from "../data/rows";
import { rowName } from "../data/wording";
import { thinned } from "../map/draw-order";
import type { State } from "../state";
import { NameTags } from "../views/name-tags";
import { rings, ringSpots } from "../views/rings";
import { Frame, type Ground } from "./ground";

/** How close a single row is shown: this much of the whole, at most. */
const ZOOM_ON_ONE = 6;

class GroundCamera {
  /** The centre as shares of the extent, so that it suits a pane of any size. */
  readonly look = new Cell({ across: 0.5, down: 0.5, zoom: 1 });
  readonly frame;
  private readonly whole;

  constructor(
    private readonly ground: Ground,
    surface: HTMLElement,
  ) {
    const [size, { extent, margin, isLog }] = [sizeOf(surface), ground];
    this.whole = derive([size, extent], (): Spot => {
      const [across, down] = (["width", "height"] as const).map(
        (side) => Math.max(1, size.value[side] - 2 * margin) / extent.value[side],
      );
      return isLog ? [across, down] : [Math.min(across, down), Math.min(across, down)];
    });
    this.frame = derive([this.whole, this.look], () => {
      const [{ across, down, zoom }, { left, top, width, height }] = [this.look.value, extent.value];
      const scale: Spot = [this.whole.value[0] * (isLog ? 1 : zoom), this.whole.value[1] * zoom];
      return new Frame(size.value, [left + across * width, top + down * height], scale);
    });
  }

  show([x, y]: Spot, wanted: number): void {
    const { left, top, width, height } = this.ground.extent.value;
    const zoom = this.allowed(wanted);
    const share = (value: number) => (zoom === 1 ? 0.5 : Math.max(0, Math.min(1, value)));
    this.look.value = {
      across: this.ground.isLog ? 0.5 : share((x - left) / width),
      down: share((y - top) / height),
      zoom,
    };
  }

  pan(to: Spot, from: Spot): void {
    const { center, scale } = this.frame.value;
    const moved = (axis: number) => center[axis] + (from[axis] - to[axis]) / scale[axis];
    this.show([moved(0), moved(1)], this.look.value.zoom);
  }

  zoomBy(factor: number, at?: Spot): void {
    const [frame, { zoom }] = [this.frame.value, this.look.value];
    const [fixed, closer] = [at ? frame.placeOf(at) : frame.center, this.allowed(zoom * factor)];
    const moved = (axis: number) => fixed[axis] + ((frame.center[axis] - fixed[axis]) * zoom) / closer;
    this.show([moved(0), moved(1)], closer);
  }

  hold(rows: number[]): void {
    const { ground } = this;
    const places = rows.filter((row) => Number.isFinite(ground.x(row) + ground.y(row)));
    if (places.length === 0) return;
    const [[left, right], [top, bottom]] = [
      rangeOf(places.map((row) => ground.x(row))),
      rangeOf(places.map((row) => ground.y(row))),
    ];
    const { width, height } = ground.extent.value;
    const zoom = 0.8 / Math.max(ground.isLog ? 0 : (right - left) / width, (bottom - top) / height);
    this.show([(left + right) / 2, (top + bottom) / 2], Math.min(ZOOM_ON_ONE, zoom));
  }

  private allowed(zoom: number): number {
    return Math.max(1, Math.min(zoom, this.ground.mostScale / this.whole.value[1]));
  }
}

/** The rows of the small named selections, which are the examples that classes are learnt from. */
function examples({ saved, run }: State, spotOf: (row: number) => Spot): Child {
  return saved.value.map(({ rows, color }) =>
    (ringSpots(rows, run.rows, spotOf) ?? []).map(([cx, cy]) =>
      svg("circle", { class: "example", cx, cy, r: 3.5, fill: legible(color) }),
    ),
  );
}

/** The x and y of every row. */
function placesOn(ground: Ground, rows: number): Float64Array {
  const places = new Float64Array(2 * rows);
  for (let row = 0; row < rows; row++) {
    places[2 * row] = ground.x(row);
    places[2 * row + 1] = ground.y(row);
  }
  return places;
}

export function groundView(state: State, ground: Ground): HTMLElement {
  const { selection, coloring, hovered, picked, mapped, sought } = state;
  const [canvas, marks] = [h("canvas", { class: "layer" }), svg("svg", { class: "layer marks" })];
  const surface = h("div", { class: "layer surface", role: "img", "aria-label": ground.label }, canvas, marks);
  const camera = new GroundCamera(ground, surface);
  const { frame } = camera;
  const [outline, pointer, slides] = [new Cell<Spot[]>([]), new Cell<Spot | null>(null), new Cell(false)];
  const spotOf = (row: number) => frame.value.spotOf(ground.x(row), ground.y(row));
  const tags = new NameTags(state, ground.extent, frame, spotOf);
  marks.before(tags.element);
  const { bare } = ground;
  if (bare) watch([bare], () => (tags.element.hidden = bare.value));
  state.memory.keep(ground.label, camera.look);

  const ringed = derive([selection, frame], () => ringSpots(selection.value, state.run.rows, spotOf));
  const paint = painter(() => {
    if (frame.value.size.width > 1) ground.paint(canvas, frame.value, selection.value !== null && !ringed.value);
  });
  watch([frame, coloring, selection, mapped, dark, ...ground.sources], paint);

  const radius = () => Math.max(6, ground.label === "Scene" ? 0.8 * frame.value.scale[1] : 0);
  const ring = (row: number | null, kind: string): Child => {
    const [cx, cy] = row === null ? [NaN, NaN] : spotOf(row);
    return (
      Number.isFinite(cx + cy) && ["halo", kind].map((name) => svg("circle", { class: name, cx, cy, r: radius() + 1 }))
    );
  };
  const [named, chosen, lively] = [0, 1, 2].map(() => marks.appendChild(svg("g")));
  watch(
    [frame, state.saved, dark],
    painter(() => fill(named, examples(state, spotOf))),
  );
  watch(
    [ringed, frame],
    painter(() => fill(chosen, rings(ringed.value, radius()))),
  );
  const readout = h("span", { class: "readout" });
  const paintMarks = painter(() => {
    const lasso =
      outline.value.length > 0 && svg("polygon", { class: "lasso bright", points: polyline(outline.value) });
    fill(lively, ring(picked.value, "picked"), ring(hovered.value, "hovered"), lasso);
    const row = hovered.value;
    const place = pointer.value
      ? frame.value.placeOf(pointer.value)
      : row !== null && ([ground.x(row), ground.y(row)] as const);
    const parts = [
      row !== null && rowName(state.map.value, row),
      place && Number.isFinite(place[0] + place[1]) && ground.describe(place),
    ];
    readout.textContent = parts.filter(Boolean).join(" · ") || "Draw to select. Shift-click adds one at a time.";
  });
  watch([frame, hovered, picked, outline, pointer], paintMarks);

  const click = (at: Spot, keys: Keys) => {
    if (!keys.shiftKey && !keys.altKey && !bare?.value && tags.click(at, keys)) return;
    const row = ground.rowAt(frame.value, at);
    if (row !== null) state.touch(row, keys);
  };
  const places = derive([ground.extent], () => placesOn(ground, state.run.rows));
  const region = (start: Spot, keys: Keys): Gesture => {
    let known: Float64Array | undefined;
    return {
      drag(to) {
        // Found while the user draws, and so not waited for.
        known ??= places.value;
        outline.value = [...(outline.value.length > 0 ? outline.value : [start]), to];
      },
      drop() {
        const polygon = new Polygon(outline.value.map((spot) => frame.value.placeOf(spot)));
        state.select(Rows.enclosed(polygon, known ?? places.value), keys);
        outline.value = [];
      },
    };
  };
  listen(surface, {
    press: (at, keys) => ({
      ...(keys.button === 0 && !slides.value ? region(at, keys) : { drag: (to, from) => camera.pan(to, from) }),
      click: () => {
        if (keys.button === 0) click(at, keys);
      },
    }),
    hover(at) {
      pointer.value = at;
      hovered.value = at && ground.rowAt(frame.value, at);
    },
    zoom: (at, factor) => camera.zoomBy(factor, at),
  });
  watch([slides], () => (surface.dataset.tool = slides.value ? "pan" : "lasso"));
  sought.subscribe(() => {
    const rows = Array.from(thinned(sought.value?.rows ?? new Uint32Array(), 5000));
    if (rows.length > 0 && rows.every((row) => Number.isNaN(ground.x(row)))) ground.turnTo?.(rows[0]);
    camera.hold(rows);
  });

  const name = ground.label.toLowerCase();
  const zoom = h(
    "div",
    { class: "zooming" },
    iconSwitch("pan", `Drag to move the ${name}, as the right button does`, slides),
    iconButton("plus", `Zoom into the ${name}`, () => camera.zoomBy(1.6)),
    iconButton("minus", `Zoom out of the ${name}`, () => camera.zoomBy(1 / 1.6)),
    iconButton("fit", `Show the whole ${name}`, () => camera.zoomBy(0)),
  );
  return h(
    "section",
    { class: "ground" },
    h("div", { class: "bar toolbar" }, ground.controls, zoom),
    h("div", { class: "stage" }, surface, h("div", { class: "status" }, readout)),
  );
}
