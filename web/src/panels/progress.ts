import { cancelJob } from "../actions/jobs";
import { attempt } from "../base/activity";
import { watch } from "../base/cell";
import { button, h } from "../base/dom";
import { sentence } from "../base/format";
import type { State } from "../state";

/** Floats over the page while a job runs, whichever tab is open. */
export function progress({ job }: State): HTMLElement {
  const [stage, bar] = [h("span"), h("progress")];
  const element = h(
    "div",
    { class: "job", role: "group", "aria-label": "Progress" },
    h("div", {}, stage, bar),
    button("Cancel", () => attempt(cancelJob)),
  );
  watch([job], () => {
    element.hidden = !job.value;
    if (!job.value) return;
    stage.textContent = sentence(job.value.stage || "starting");
    if (job.value.done > 0) bar.value = job.value.done;
    else bar.removeAttribute("value");
  });
  return element;
}
