import { attempt } from "../base/activity";
import { h, note, type Child } from "../base/dom";
import type { State } from "../state";
import { heading } from "./header";

/** The page for a browser without WebGL: it says so, and shows the run's own figures. */
export function fallback({ source, run }: State): Child {
  const figure = (name: string) => {
    if (!name.endsWith(".png"))
      return h(
        "p",
        {},
        h("a", { href: `api/figures/${encodeURIComponent(name)}` }, "Open the report, with its figures"),
      );
    const image = h("img", { alt: name });
    attempt(async () => {
      image.src = URL.createObjectURL(new Blob([await source.bytes(`figures/${name}`)], { type: "image/png" }));
      await image.decode();
    });
    return image;
  };
  return [
    h("header", {}, h("div", { class: "bar" }, h("div", { class: "row title" }, heading(run)))),
    h(
      "main",
      { class: "static" },
      note(
        "This browser has no WebGL 2, so the map cannot be explored here. Turn on graphics acceleration in its settings, or use another browser.",
        "warning",
      ),
      run.verdict !== "" && h("p", {}, run.verdict),
      run.figures.map(figure),
      run.figures.length === 0 &&
        note(
          "This run has no static figures to show instead. `lowland embed` draws them unless it is given --no-figures.",
        ),
    ),
  ];
}
