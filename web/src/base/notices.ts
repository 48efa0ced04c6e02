import { h, iconButton } from "./dom";

const SHOWN_MS = 12_000;

/** Shows a message in place of the last one. An error stays until the user next presses something. */
export function notify(message: string, kind: "error" | "done" = "done"): void {
  document.querySelector(".notice")?.remove();
  const close = () => notice.remove();
  const notice = h(
    "div",
    { class: `notice ${kind}`, role: kind === "error" ? "alert" : "status" },
    h("span", {}, message),
    iconButton("close", "Close", close),
  );
  document.body.append(notice);
  if (kind === "done") {
    setTimeout(close, SHOWN_MS);
    return;
  }
  notice.addEventListener("pointerdown", (event) => event.stopPropagation());
  document.addEventListener("pointerdown", close, { once: true });
}
