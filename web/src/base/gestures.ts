// Turns pointer events into clicks, drags, hovering and zooming, in an element's own pixels.

import { keyPointer } from "./key-pointer";

export type Spot = readonly [x: number, y: number];

/** Shift adds to a selection, and Alt takes from it. */
export interface Keys {
  shiftKey?: boolean;
  altKey?: boolean;
}

export interface Press extends Keys {
  button: number;
}

export interface Gesture {
  drag?(to: Spot, from: Spot): void;
  drop?(): void;
  /** The pointer was released where it was pressed. */
  click?(): void;
}

export interface Surface {
  press(at: Spot, keys: Press): Gesture;
  hover?(at: Spot | null): void;
  zoom?(at: Spot, factor: number): void;
}

const CLICK_SLACK = 3;

export function apart(a: Spot, b: Spot): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

export function listen(element: HTMLElement, surface: Surface): void {
  let held: { gesture: Gesture; pointer: number; last: Spot; dragged: boolean } | null = null;
  const spotOf = (event: MouseEvent): Spot => {
    const box = element.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  const release = (event: PointerEvent) => {
    if (held?.pointer !== event.pointerId) return;
    const { gesture, dragged } = held;
    held = null;
    if (dragged) gesture.drop?.();
    else if (event.type === "pointerup") gesture.click?.();
  };

  element.addEventListener("pointerdown", (event) => {
    if (held) return;
    element.setPointerCapture(event.pointerId);
    const at = spotOf(event);
    held = { gesture: surface.press(at, event), pointer: event.pointerId, last: at, dragged: false };
  });
  element.addEventListener("pointermove", (event) => {
    const at = spotOf(event);
    if (!held) {
      surface.hover?.(at);
    } else if (held.pointer === event.pointerId && (held.dragged || apart(at, held.last) > CLICK_SLACK)) {
      if (!held.dragged) surface.hover?.(null);
      held.dragged = true;
      held.gesture.drag?.(at, held.last);
      held.last = at;
    }
  });
  element.addEventListener("pointerup", release);
  element.addEventListener("pointercancel", release);
  element.addEventListener("pointerleave", () => surface.hover?.(null));
  element.addEventListener("contextmenu", (event) => event.preventDefault());
  keyPointer(element, surface);
  if (!surface.zoom) return;
  element.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      // A pinch on a trackpad comes as small steps with Ctrl held.
      surface.zoom?.(spotOf(event), Math.exp(-pixels / (event.ctrlKey ? 120 : 450)));
    },
    { passive: false },
  );
}

/** The `points` of an SVG line. */
export function polyline(spots: readonly Spot[]): string {
  return spots.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
}
