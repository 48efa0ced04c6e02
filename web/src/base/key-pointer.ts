// A pointer that the keyboard moves, so that whatever the mouse does on a surface can be done without one.

import { h } from "./dom";
import type { Gesture, Spot, Surface } from "./gestures";

const ARROWS: Partial<Record<string, Spot>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const ZOOMS: Partial<Record<string, number>> = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 };
const STEP = 12;
/** The right button moves the view on every surface that can be moved. */
const SLIDE = { button: 2, shiftKey: false, altKey: false };

export function keyPointer(element: HTMLElement, surface: Surface): void {
  const cross = h("div", { class: "key-pointer", hidden: true });
  let at: Spot | null = null;
  let held: Gesture | null = null;
  const release = () => {
    held?.drop?.();
    held = null;
  };
  const move = (from: Spot, [across, down]: Spot, step: number): Spot => {
    const wanted: Spot = [from[0] + step * across, from[1] + step * down];
    const within = (value: number, most: number) => Math.max(1, Math.min(most - 1, value));
    const to: Spot = [within(wanted[0], element.clientWidth), within(wanted[1], element.clientHeight)];
    if (held) held.drag?.(to, from);
    else if (surface.zoom && (to[0] !== wanted[0] || to[1] !== wanted[1])) surface.press(to, SLIDE).drag?.(to, wanted);
    if (!held) surface.hover?.(to);
    return to;
  };

  element.tabIndex = 0;
  element.setAttribute(
    "aria-description",
    "The arrows move a pointer, Enter clicks, and Space starts and ends a drag.",
  );
  element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey) return;
    const [arrow, zoom] = [ARROWS[event.key], ZOOMS[event.key]];
    const keys = { button: 0, shiftKey: event.shiftKey, altKey: event.altKey };
    const from = at ?? [element.clientWidth / 2, element.clientHeight / 2];
    if (zoom) surface.zoom?.(from, zoom);
    else if (held && (event.key === " " || event.key === "Enter")) release();
    else if (event.key === " ") held = surface.press(from, keys);
    else if (event.key === "Enter") surface.press(from, keys).click?.();
    else if (!arrow) return;
    event.preventDefault();
    at = arrow ? move(from, arrow, event.shiftKey ? 1 : STEP) : from;
    cross.hidden = false;
    cross.style.translate = `${at[0]}px ${at[1]}px`;
    element.append(cross);
  });
  for (const type of ["blur", "pointerdown"]) {
    element.addEventListener(type, () => {
      if (cross.hidden) return;
      release();
      cross.hidden = true;
      surface.hover?.(null);
    });
  }
}
