import type { Size } from "../base/dom";
import type { Spot } from "../base/gestures";

export type Vector = readonly [number, number, number];

const MARGIN = 46;

function dot(a: Vector, x: number, y: number, z: number): number {
  return a[0] * x + a[1] * y + a[2] * z;
}

/** A parallel projection with one scale for all axes. Looking straight down gives the flat map. */
export class Camera {
  readonly right: Vector;
  readonly up: Vector;
  readonly toward: Vector;

  constructor(
    readonly size: Size,
    readonly center: Vector = [0, 0, 0],
    /** Pixels for one unit of the map. */
    readonly scale = 1,
    readonly turn = 0,
    readonly tilt = 0,
  ) {
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    this.right = [cos, sin, 0];
    this.up = [-sin * Math.cos(tilt), cos * Math.cos(tilt), Math.sin(tilt)];
    this.toward = [sin * Math.sin(tilt), -cos * Math.sin(tilt), Math.cos(tilt)];
  }

  project(point: Vector): Spot {
    const offset = [point[0] - this.center[0], point[1] - this.center[1], point[2] - this.center[2]] as const;
    return [
      this.size.width / 2 + this.scale * dot(this.right, ...offset),
      this.size.height / 2 - this.scale * dot(this.up, ...offset),
    ];
  }

  projectAll(xyz: Float32Array): Float32Array {
    const spots = new Float32Array((xyz.length / 3) * 2);
    const { right, up, scale } = this;
    const [left, top] = this.project([0, 0, 0]);
    for (let from = 0, to = 0; from < xyz.length; from += 3, to += 2) {
      spots[to] = left + scale * dot(right, xyz[from], xyz[from + 1], xyz[from + 2]);
      spots[to + 1] = top - scale * dot(up, xyz[from], xyz[from + 1], xyz[from + 2]);
    }
    return spots;
  }

  /** The point under `spot` that is as far from the eye as `level`. */
  unproject(spot: Spot, level: Vector): Vector {
    const from = this.project(level);
    const [across, down] = [(spot[0] - from[0]) / this.scale, (spot[1] - from[1]) / this.scale];
    const along = (axis: number) => level[axis] + across * this.right[axis] - down * this.up[axis];
    return [along(0), along(1), along(2)];
  }

  panned(to: Spot, from: Spot): Camera {
    const middle: Spot = [this.size.width / 2 + from[0] - to[0], this.size.height / 2 + from[1] - to[1]];
    return new Camera(this.size, this.unproject(middle, this.center), this.scale, this.turn, this.tilt);
  }

  zoomed(at: Spot, factor: number): Camera {
    const closer = new Camera(this.size, this.center, this.scale * factor, this.turn, this.tilt);
    return closer.panned(at, closer.project(this.unproject(at, this.center)));
  }

  turned(turn: number, tilt: number): Camera {
    return new Camera(this.size, this.center, this.scale, turn, Math.max(0, Math.min(Math.PI, tilt)));
  }

  resized(size: Size): Camera {
    return new Camera(size, this.center, this.scale, this.turn, this.tilt);
  }

  /** Moved and zoomed so as to hold all of `points`. */
  holding(points: Vector[]): Camera {
    const spans = [this.right, this.up, this.toward].map((axis) => {
      const along = points.map((point) => dot(axis, ...point));
      return { middle: (Math.min(...along) + Math.max(...along)) / 2, length: Math.max(...along) - Math.min(...along) };
    });
    const room = (side: number) => Math.max(side - 2 * MARGIN, side / 2);
    const scale = Math.min(room(this.size.width) / spans[0].length, room(this.size.height) / spans[1].length);
    const middle = (axis: number) =>
      spans[0].middle * this.right[axis] + spans[1].middle * this.up[axis] + spans[2].middle * this.toward[axis];
    return new Camera(
      this.size,
      [middle(0), middle(1), middle(2)],
      Number.isFinite(scale) ? scale : 1,
      this.turn,
      this.tilt,
    );
  }
}
