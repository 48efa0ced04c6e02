// Where the rows were measured: a scene, a map of samples, or a strip log. One pane shows any of them.

import type { Watched } from "../base/cell";
import type { Child, Size } from "../base/dom";
import type { Spot } from "../base/gestures";

/** In the ground's own units, with y downwards. */
export interface Extent {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** The way from the ground's units to the pane's pixels. */
export class Frame {
  constructor(
    readonly size: Size,
    readonly center: Spot,
    /** Pixels for one unit, across and down. */
    readonly scale: Spot,
  ) {}

  spotOf(x: number, y: number): Spot {
    const { size, center, scale } = this;
    return [size.width / 2 + (x - center[0]) * scale[0], size.height / 2 + (y - center[1]) * scale[1]];
  }

  placeOf([x, y]: Spot): Spot {
    const { size, center, scale } = this;
    return [center[0] + (x - size.width / 2) / scale[0], center[1] + (y - size.height / 2) / scale[1]];
  }
}

export interface Ground {
  label: string;
  extent: Watched<Extent>;
  /** Room around the extent, in pixels. */
  margin: number;
  /** A log fills the pane's width whatever its depth, and zooms in depth alone. */
  isLog: boolean;
  mostScale: number;
  controls: Child;
  /** Those that `paint` reads, besides the colours and the selection. */
  sources: Watched[];
  /** The user wants to see the ground itself, without classes or their names. */
  bare?: Watched<boolean>;
  /** NaN for a row that is not here. */
  x(row: number): number;
  y(row: number): number;
  rowAt(frame: Frame, spot: Spot): number | null;
  /** The coordinates of a place, for the user. */
  describe(place: Spot): string;
  /** `dims` is set if the selection should stand out by fading the rest. */
  paint(canvas: HTMLCanvasElement, frame: Frame, dims: boolean): void;
  /** Turns to the scene that holds the row. */
  turnTo?(row: number): void;
}
