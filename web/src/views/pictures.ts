import { attempt } from "../base/activity";
import { blank, contextOf, h } from "../base/dom";
import type { Atlas } from "../data/atlas";
import { readPicture } from "../data/source";
import type { State } from "../state";

/** A row's thumbnail, about `side` pixels square in area. */
export function thumbnail(atlas: Atlas, row: number, side: number): HTMLCanvasElement {
  const stretch = Math.sqrt(atlas.shape.width / atlas.shape.height);
  const size = { width: Math.round(side * stretch), height: Math.round(side / stretch) };
  const canvas = h("canvas", { class: "thumbnail" });
  const context = blank(canvas, size);
  canvas.style.width = `${size.width}px`;
  attempt(async () => {
    await atlas.load(row);
    atlas.draw(context, row, 0, 0, size.width, size.height);
  });
  return canvas;
}

export function picture(image: ImageData, label: string): HTMLCanvasElement {
  const canvas = h("canvas", {
    class: "picture",
    width: image.width,
    height: image.height,
    role: "img",
    "aria-label": label,
  });
  contextOf(canvas).putImageData(image, 0, 0);
  return canvas;
}

export function fetchedPicture({ source, run }: State, route: string, label: string): HTMLCanvasElement {
  const { width, height } = run.image ?? { width: 1, height: 1 };
  const canvas = picture(new ImageData(width, height), label);
  attempt(async () => contextOf(canvas).drawImage(await readPicture(source, route), 0, 0, width, height));
  return canvas;
}

/** One PNG of pictures of one size, `across` to a line. */
export function contactSheet(images: ImageData[], across: number): Promise<Blob> {
  const gap = 2;
  const [width, height] = [images[0].width + gap, images[0].height + gap];
  const canvas = h("canvas", { width: across * width - gap, height: Math.ceil(images.length / across) * height - gap });
  images.forEach((image, i) =>
    contextOf(canvas).putImageData(image, (i % across) * width, Math.floor(i / across) * height),
  );
  return new Promise((resolve, reject) => {
    canvas.toBlob((blob) =>
      blob ? resolve(blob) : reject(new Error("The picture is too large. Ask for fewer points.")),
    );
  });
}
