// What part of the map is on view, and the way between the screen and the map's coordinates.

import { Cell, derive, watch, type Watched } from "../base/cell";
import type { Size } from "../base/dom";
import type { Spot } from "../base/gestures";
import type { State } from "../state";
import { Camera, type Vector } from "./camera";
import { bulkOf, cloudOf, cornersOf, pointOf, type Box, type Cloud } from "./cloud";
import { thinned } from "./draw-order";

const FIRST_TURN = 0.5;
const FIRST_TILT = 1.1;
/** Further in, float32 coordinates fall on a visible lattice. */
const MOST_ZOOM = 20_000;
const MOST_SEEKING_ZOOM = 12;

/** A view that suits a pane of any size. */
interface Look {
  map: string;
  center: Vector;
  zoom: number;
  turn: number;
  tilt: number;
}

export class Viewport {
  readonly solid = new Cell(false);
  readonly axes = new Cell([0, 1, 2]);
  readonly thumbnails = new Cell(true);
  readonly camera: Cell<Camera>;
  readonly cloud: Watched<Cloud>;
  readonly bulk: Watched<Box>;
  /** The x and y of every row on the screen. */
  readonly spots: Watched<Float32Array>;
  private readonly shownAxes: Watched<number[]>;
  private framed: Camera;

  constructor(
    private readonly state: State,
    private readonly size: Watched<Size>,
  ) {
    const { map, moving, edition } = state;
    const coordinates = derive([map, moving], () => (moving.value ?? map.value).coordinates);
    const dims = derive([coordinates], () => coordinates.value.length / state.run.rows);
    this.framed = new Camera(size.value);
    this.camera = new Cell(this.framed);
    this.shownAxes = derive([dims, this.axes, this.solid], () => {
      const wanted = this.axes.value.slice(0, this.solid.value && dims.value > 2 ? 3 : 2);
      return wanted.every((axis) => axis < dims.value) ? wanted : wanted.map((_, axis) => axis);
    });
    this.cloud = derive([coordinates, this.shownAxes], () =>
      cloudOf(coordinates.value, state.run.rows, this.shownAxes.value),
    );
    this.bulk = derive([this.cloud], () => bulkOf(this.cloud.value, state.sample.value));
    this.spots = derive([this.cloud, this.camera], () => this.camera.value.projectAll(this.cloud.value.xyz));

    const frame = derive([moving], () => (moving.value?.ownUnits ? moving.value : null));
    const { memory, sought } = state;
    memory.keep("solid", this.solid);
    memory.keep("axes", this.axes);
    memory.keep("thumbnails", this.thumbnails);
    let remembered = memory.recall("camera") as Look | null | undefined;
    memory.track("camera", [this.camera], () => this.look);
    sought.subscribe(() => sought.value && this.seek(sought.value.rows, sought.value.closely));
    let framedFor: unknown[] = [];
    watch([edition, frame, this.shownAxes, size], () => {
      const subject = [edition.value, frame.value, this.shownAxes.value];
      const resized = this.camera.value.size !== size.value;
      if ((resized && this.isFramed) || subject.some((part, i) => part !== framedFor[i])) this.frame("bulk");
      else if (resized) this.camera.value = this.camera.value.resized(size.value);
      framedFor = subject;
      if (size.value.width <= 1) return;
      if (remembered?.map === this.signature) {
        const { center, zoom, turn, tilt } = remembered;
        this.camera.value = new Camera(size.value, center, zoom * this.framed.scale, turn, tilt);
      }
      remembered = null;
    });
  }

  /** Tells one map from another. */
  private get signature(): string {
    return JSON.stringify([this.state.run.mapped, this.cloud.value.low, this.cloud.value.high]);
  }

  private get look(): Look | null {
    const { center, turn, tilt } = this.camera.value;
    return this.isFramed ? null : { map: this.signature, center, zoom: this.zoom, turn, tilt };
  }

  private seek(rows: Uint32Array, closely: boolean): void {
    const camera = this.camera.value;
    const points = Array.from(thinned(rows, 5000), (row) => pointOf(this.cloud.value, row));
    const inSight = ([x, y]: Spot) => x > 0 && y > 0 && x < camera.size.width && y < camera.size.height;
    if (!closely && points.every((point) => inSight(camera.project(point)))) return;
    const held = camera.holding(closely ? points : [...points, ...cornersOf(this.bulk.value)]);
    const most = MOST_SEEKING_ZOOM * this.framed.scale;
    const scale = closely && points.length === 1 ? most : Math.min(most, held.scale);
    this.camera.value = new Camera(camera.size, held.center, scale, camera.turn, camera.tilt);
  }

  get isSolid(): boolean {
    return this.shownAxes.value.length === 3;
  }

  get axisNumbers(): number[] {
    return this.shownAxes.value;
  }

  /** How much closer the view is than the one of the whole map. */
  get zoom(): number {
    return this.camera.value.scale / this.framed.scale;
  }

  /** The user has not moved the view since it was framed. */
  get isFramed(): boolean {
    return this.camera.value === this.framed;
  }

  /** How many points lie beyond the edges. */
  get outside(): number {
    const [spots, { width, height }] = [this.spots.value, this.camera.value.size];
    let count = 0;
    for (let i = 0; i < spots.length; i += 2) {
      if (spots[i] < 0 || spots[i] > width || spots[i + 1] < 0 || spots[i + 1] > height) count++;
    }
    return count;
  }

  /** Shows the bulk of the map or, if that is the view already, its outliers too. */
  showAll(): void {
    this.frame(this.isFramed && this.outside > 0 ? "whole" : "bulk");
  }

  private frame(part: "bulk" | "whole"): void {
    const { turn, tilt } = this.camera.value;
    const angles = !this.isSolid ? [0, 0] : tilt === 0 ? [FIRST_TURN, FIRST_TILT] : [turn, tilt];
    const camera = new Camera(this.size.value).turned(angles[0], angles[1]);
    this.camera.value = this.framed = camera.holding(cornersOf((part === "bulk" ? this.bulk : this.cloud).value));
  }

  zoomBy(factor: number, at: Spot = [this.size.value.width / 2, this.size.value.height / 2]): void {
    const allowed = Math.max(0.1, Math.min(MOST_ZOOM, this.zoom * factor));
    this.camera.value = this.camera.value.zoomed(at, allowed / this.zoom);
  }

  spotOfRow(row: number): Spot {
    return this.camera.value.project(pointOf(this.cloud.value, row));
  }

  private inView(position: number[]): Vector {
    const [x, y, z = 0] = this.shownAxes.value.map((axis) => position.at(axis) ?? 0);
    return [x, y, z];
  }

  spotOf(position: number[]): Spot {
    return this.camera.value.project(this.inView(position));
  }

  /** The position under `spot`. What the screen cannot tell, its depth and other coordinates, is that of `anchor`. */
  positionAt(spot: Spot, anchor: number[]): number[] {
    const point = this.camera.value.unproject(spot, this.inView(anchor));
    return anchor.map((value, axis) =>
      this.shownAxes.value.includes(axis) ? point[this.shownAxes.value.indexOf(axis)] : value,
    );
  }

  anchorAt(spot: Spot): number[] {
    const { dims } = this.state.run;
    return dims <= 2 ? new Array<number>(dims).fill(0) : this.state.positionOf(this.nearest(spot, Infinity) ?? 0);
  }

  nearest([x, y]: Spot, reach: number): number | null {
    const spots = this.spots.value;
    let [best, least] = [-1, reach * reach];
    for (let i = 0; i < spots.length; i += 2) {
      const square = (spots[i] - x) * (spots[i] - x) + (spots[i + 1] - y) * (spots[i + 1] - y);
      if (square < least) [best, least] = [i / 2, square];
    }
    return best < 0 ? null : best;
  }
}
