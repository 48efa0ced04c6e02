// Builds elements. A string always becomes a text node, never markup.

import { Cell, watch } from "./cell";
import { ICONS, type Icon } from "./icons";

export type Child = Node | string | null | false | Child[];
type Attributes = Record<string, string | number | boolean | undefined>;

function nameOf(element: Element | null): string | undefined {
  return element?.ariaLabel ?? element?.textContent;
}

export function fill(parent: Element, ...children: Child[]): void {
  const flat = (child: Child): (Node | string)[] => (Array.isArray(child) ? child.flatMap(flat) : child ? [child] : []);
  const focused =
    document.activeElement !== parent && parent.contains(document.activeElement) && nameOf(document.activeElement);
  parent.replaceChildren(...flat(children));
  // A control that is built again keeps the keyboard.
  if (focused)
    [...parent.querySelectorAll<HTMLElement>("button, select")].find((one) => nameOf(one) === focused)?.focus();
}

function furnish<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, children);
  return element;
}

export function h<K extends keyof HTMLElementTagNameMap>(tag: K, attributes: Attributes = {}, ...children: Child[]) {
  return furnish(document.createElement(tag), attributes, children);
}

export function svg<K extends keyof SVGElementTagNameMap>(tag: K, attributes: Attributes = {}, ...children: Child[]) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function icon(name: Icon): SVGElement {
  return svg("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));
}

export function button(label: Child, action: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = h("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

export function iconButton(name: Icon, label: string, action: () => void, disabled = false): HTMLButtonElement {
  return button(icon(name), action, { class: "square", title: label, "aria-label": label, disabled });
}

/** A button that is pressed while its cell is true. */
export function iconSwitch(name: Icon, label: string, cell: Cell<boolean>): HTMLButtonElement {
  const element = iconButton(name, label, () => (cell.value = !cell.value));
  watch([cell], () => (element.ariaPressed = String(cell.value)));
  return element;
}

export function menu(label: string, choices: [string, string][], chosen: string, choose: (key: string) => void) {
  const options = choices.map(([value, text]) => h("option", { value, selected: value === chosen }, text));
  const element = h("select", { "aria-label": label }, options);
  element.addEventListener("change", () => choose(element.value));
  return element;
}

/** Buttons side by side, of which one is pressed. */
export function toggle<T>(cell: Cell<T>, choices: [T, string][]): HTMLElement {
  const buttons = choices.map(([value, label]) => button(label, () => (cell.value = value)));
  const mark = () => buttons.forEach((one, i) => (one.ariaPressed = String(choices[i][0] === cell.value)));
  cell.subscribe(mark);
  mark();
  return h("div", { class: "toggle" }, buttons);
}

export function swatch(color: string): HTMLElement {
  const element = h("span", { class: "swatch" });
  element.style.background = color;
  return element;
}

export function note(text: string, kind: "muted" | "warning" = "muted"): HTMLElement {
  return h("p", { class: kind }, text);
}

export function download(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export interface Size {
  width: number;
  height: number;
}

/** The size of an element in CSS pixels. It keeps the last one while the element is hidden. */
export function sizeOf(element: Element): Cell<Size> {
  const size = new Cell({ width: 1, height: 1 });
  new ResizeObserver(([{ contentRect }]) => {
    const { width, height } = contentRect;
    if (width * height > 0) size.value = { width, height };
  }).observe(element);
  return size;
}

/** Gives a canvas one pixel for each of the screen's. */
export function resize(canvas: HTMLCanvasElement, size: Size): void {
  const width = Math.round(size.width * devicePixelRatio);
  const height = Math.round(size.height * devicePixelRatio);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
}

export function contextOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("The browser has no memory left for pictures. Close some tabs and reload.");
  return context;
}

/** Empties a canvas, and makes it ready for drawing in CSS pixels. */
export function blank(canvas: HTMLCanvasElement, size: Size): CanvasRenderingContext2D {
  resize(canvas, size);
  const context = contextOf(canvas);
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, size.width, size.height);
  return context;
}
