// Light or dark. The styles follow an attribute of the root, and what is painted follows the cell.

import { Cell, derive, watch } from "../base/cell";

const system = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = new Cell(system.matches);
system.addEventListener("change", () => (systemIsDark.value = system.matches));

/** Null until the user chooses. */
export const chosenDark = new Cell<boolean | null>(null);
export const dark = derive([chosenDark, systemIsDark], () => chosenDark.value ?? systemIsDark.value);

watch([dark], () => (document.documentElement.dataset.theme = dark.value ? "dark" : "light"));

/** The --paper of the styles. */
export function paper(): string {
  return dark.value ? "#171b21" : "#ffffff";
}

/** For rows without a value. */
export function grey(): string {
  return dark.value ? "#4b535e" : "#c9cdd2";
}

/** A class's colour, made lighter if it would be lost on a dark page. */
export function legible(hex: string): string {
  const parts = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  const lightness = 0.3 * parts[0] + 0.55 * parts[1] + 0.15 * parts[2];
  if (!dark.value || lightness >= 75) return hex;
  const share = Math.max(...parts) - Math.min(...parts) < 20 ? 0.85 : 0.3;
  const lifted = parts.map((part) => Math.round(part + share * (255 - part)));
  return `#${lifted.map((part) => part.toString(16).padStart(2, "0")).join("")}`;
}
