import { h, iconButton } from "../base/dom";
import { whole } from "../base/format";

/** Steps through `total` things, `step` at a time. Null if they fit on one page. */
export function pager(first: number, step: number, total: number, go: (first: number) => void): HTMLElement | null {
  if (total <= step) return null;
  return h(
    "div",
    { class: "row pager" },
    h("span", { class: "muted" }, `${whole(first + 1)}–${whole(Math.min(first + step, total))} of ${whole(total)}`),
    iconButton("previous", "Previous", () => go(Math.max(0, first - step)), first === 0),
    iconButton("next", "Next", () => go(first + step), first + step >= total),
  );
}
