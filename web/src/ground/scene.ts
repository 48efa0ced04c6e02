// A scene: an image of three of its bands, blended with the colours of the map.

import { serial } from "../base/activity";
import { Cell, derive, watch } from "../base/cell";
import { button, contextOf, h, menu, resize, type Child } from "../base/dom";
import type { Spot } from "../base/gestures";
import { bulkOf, rangeOf } from "../color/coloring";
import { mix } from "../color/ramps";
import type { Scene } from "../data/types";
import { columnName, usedColumns } from "../data/wording";
import type { State } from "../state";
import type { Frame, Ground } from "./ground";
import { colorOf, ScenePainter } from "./scene-painter";

const LARGEST_PIXEL = 64;
const CHANNELS = ["Red", "Green", "Blue"];

async function composite({ source, run }: State, bands: number[]): Promise<Uint32Array> {
  if (bands.every((band, i) => band === run.rgb[i])) return new Uint32Array(await source.bytes("layers/scene"));
  const bytes = new Uint8ClampedArray(4 * run.rows).fill(255);
  (await Promise.all(bands.map((band) => source.column(band)))).forEach((values, channel) => {
    const [low, high] = bulkOf(values) ?? rangeOf(values);
    const perUnit = 255 / (high - low || 1);
    for (let row = 0; row < values.length; row++) bytes[4 * row + channel] = (values[row] - low) * perUnit;
  });
  return new Uint32Array(bytes.buffer);
}

function groundCoordinates({ transform: t, crs, first_line }: Scene, [x, y]: Spot): string {
  if (!t) return "";
  const line = y - first_line;
  const digits = Math.max(0, Math.min(8, Math.ceil(-Math.log10(Math.hypot(t[1], t[4]))) + 1));
  const [east, north] = [t[0] + x * t[1] + line * t[2], t[3] + x * t[4] + line * t[5]];
  return `${east.toFixed(digits)}, ${north.toFixed(digits)}${crs ? ` (${crs})` : ""}`;
}

function blendControl(blend: Cell<number>): Child {
  const slider = h("input", { type: "range", max: 100, "aria-label": "Blend of the image with the colours" });
  slider.addEventListener("input", () => (blend.value = slider.valueAsNumber));
  watch([blend], () => (slider.valueAsNumber = blend.value));
  const end = (label: string, value: number) => button(label, () => (blend.value = value), { class: "quiet" });
  return h("div", { class: "blend" }, end("Image", 0), slider, end("Colours", 100));
}

function bandControl({ run }: State, bands: Cell<number[]>, blend: Cell<number>): Child {
  const offered = [...new Set([...usedColumns(run), ...run.rgb])].sort((a, b) => a - b);
  const choices = offered.map((band): [string, string] => [String(band), columnName(run, band)]);
  const choose = (chosen: number[]) => {
    bands.value = chosen;
    if (blend.value === 100) blend.value = 0;
  };
  const menus = CHANNELS.map((label, channel) =>
    menu(label, choices, "", (key) => choose(bands.value.map((band, i) => (i === channel ? Number(key) : band)))),
  );
  watch([bands], () => menus.forEach((one, channel) => (one.value = String(bands.value[channel]))));
  return [
    h("button", { popovertarget: "bands", title: "Choose the bands of the image" }, "RGB"),
    h(
      "div",
      { id: "bands", popover: true },
      menus.map((one, channel) => h("label", { class: "field" }, h("span", {}, CHANNELS[channel]), one)),
      button("The usual bands", () => choose(run.rgb), { class: "quiet" }),
    ),
  ];
}

export function sceneGround(state: State, width: number): Ground {
  const { run, memory } = state;
  const [chosen, blend, bands] = [new Cell(0), new Cell(100), new Cell(run.rgb)];
  memory.keep("scene", chosen, (index) => index < run.scenes.length);
  memory.keep("blend", blend);
  const hasAllValues = state.source.sampling === "";
  memory.keep("bands", bands, (kept) => hasAllValues && kept.every((band) => band < run.columns));
  const image = new Cell<Uint32Array | null>(null);
  watch(
    [bands],
    serial(async () => void (image.value = await composite(state, bands.value))),
  );

  let scene = run.scenes[chosen.value];
  const extent = derive([chosen], () => {
    scene = run.scenes[chosen.value];
    return { left: 0, top: scene.first_line, width: scene.width, height: scene.height };
  });
  const holds = ({ first_line, height }: Scene, row: number) =>
    row >= first_line * width && row < (first_line + height) * width;
  const pixelAt = (frame: Frame, spot: Spot, axis: number) => {
    const at = Math.floor(frame.placeOf(spot)[axis]);
    const [first, count] = axis === 0 ? [0, scene.width] : [scene.first_line, scene.height];
    return at >= first && at < first + count ? at : -1;
  };

  const painter = new ScenePainter();
  const paint = (canvas: HTMLCanvasElement, frame: Frame, dims: boolean) => {
    resize(canvas, frame.size);
    const lookUp = (count: number, axis: number) =>
      new Int32Array(count).map((_, i) =>
        pixelAt(frame, [(i + 0.5) / devicePixelRatio, (i + 0.5) / devicePixelRatio], axis),
      );
    const look = {
      coloring: state.coloring.value,
      mapped: state.mapped.value,
      backdrop: image.value,
      blend: blend.value,
    };
    const rows = state.selection.value;
    const screen = painter.paint(
      frame,
      { width, columns: lookUp(canvas.width, 0), lines: lookUp(canvas.height, 1) },
      look,
      dims ? rows : null,
    );
    // A selected pixel that is smaller than the screen's could fall between them.
    if (dims && rows && frame.scale[0] * devicePixelRatio < 2 && rows.count < run.rows / 50) {
      const pixels = new Uint32Array(screen.data.buffer);
      for (const row of rows.list().filter((one) => holds(scene, one))) {
        const [x, y] = frame
          .spotOf(row % width, Math.floor(row / width))
          .map((part) => Math.floor(part * devicePixelRatio));
        if (x < 0 || y < 0 || x + 1 >= screen.width || y + 1 >= screen.height) continue;
        const color = mix(colorOf(row, look), 0xffffff, 110);
        for (const line of [y, y + 1]) pixels.fill(color, line * screen.width + x, line * screen.width + x + 2);
      }
    }
    contextOf(canvas).putImageData(screen, 0, 0);
  };

  const names = run.scenes.map(({ name }, index): [string, string] => [String(index), name]);
  const switcher = menu("Scene shown", names, "", (key) => (chosen.value = Number(key)));
  watch([extent], () => (switcher.value = String(chosen.value)));
  return {
    label: "Scene",
    extent,
    margin: 0,
    isLog: false,
    mostScale: LARGEST_PIXEL,
    controls: [names.length > 1 && switcher, blendControl(blend), hasAllValues && bandControl(state, bands, blend)],
    sources: [blend, image],
    bare: derive([blend], () => blend.value === 0),
    x: (row) => (holds(scene, row) ? (row % width) + 0.5 : NaN),
    y: (row) => Math.floor(row / width) + 0.5,
    rowAt(frame, spot) {
      const [column, line] = [pixelAt(frame, spot, 0), pixelAt(frame, spot, 1)];
      return column >= 0 && line >= 0 && state.mapped.value.has(line * width + column) ? line * width + column : null;
    },
    describe: (place) => groundCoordinates(scene, place),
    paint,
    turnTo(row) {
      chosen.value = run.scenes.findIndex((one) => holds(one, row));
      scene = run.scenes[chosen.value];
    },
  };
}
