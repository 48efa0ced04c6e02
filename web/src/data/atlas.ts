import { readPicture, type Source } from "./source";
import type { ImageShape } from "./types";

const SIDE = 16;

/** The thumbnails of a collection, fetched a sheet at a time. */
export class Atlas {
  private readonly requests = new Map<number, Promise<void>>();
  private readonly sheets = new Map<number, ImageBitmap>();

  constructor(
    private readonly source: Source,
    readonly shape: ImageShape,
  ) {}

  has(row: number): boolean {
    return this.sheets.has(Math.floor(row / SIDE ** 2));
  }

  load(row: number): Promise<void> {
    const sheet = Math.floor(row / SIDE ** 2);
    const request =
      this.requests.get(sheet) ??
      readPicture(this.source, `thumbnails/${sheet}`).then((picture) => void this.sheets.set(sheet, picture));
    this.requests.set(sheet, request);
    return request;
  }

  /** Draws nothing until the row's sheet is loaded. */
  draw(context: CanvasRenderingContext2D, row: number, ...box: [x: number, y: number, width: number, height: number]) {
    const sheet = this.sheets.get(Math.floor(row / SIDE ** 2));
    const { thumb_width: width, thumb_height: height } = this.shape;
    const [x, y] = [(row % SIDE) * width, (Math.floor(row / SIDE) % SIDE) * height];
    if (sheet) context.drawImage(sheet, x, y, width, height, ...box);
  }
}
