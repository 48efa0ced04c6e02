// Colours are 32-bit numbers whose bytes in memory are red, green, blue and alpha, as WebGL and ImageData take them.

import { dark } from "./theme";

export function fromHex(hex: string): number {
  const code = parseInt(hex.slice(1), 16);
  return pack(code >> 16, (code >> 8) & 255, code & 255);
}

export function toCss(color: number): string {
  return `rgb(${color & 255} ${(color >> 8) & 255} ${(color >> 16) & 255})`;
}

/** `share` is of the second colour, in 256ths. */
export function mix(first: number, second: number, share: number): number {
  const redAndBlue = (Math.imul(first & 0xff00ff, 256 - share) + Math.imul(second & 0xff00ff, share)) >>> 8;
  const green = (Math.imul(first & 0xff00, 256 - share) + Math.imul(second & 0xff00, share)) >>> 8;
  return 0xff000000 | (redAndBlue & 0xff00ff) | (green & 0xff00);
}

function pack(red: number, green: number, blue: number): number {
  return (0xff000000 | (blue << 16) | (green << 8) | red) >>> 0;
}

/** 256 colours through evenly spaced stops. */
function through(stops: string): Uint32Array {
  const colors = stops.split(" ").map(fromHex);
  return new Uint32Array(256).map((_, level) => {
    const place = (level / 255) * (colors.length - 1);
    const [from, to] = [colors[Math.floor(place)], colors[Math.ceil(place)]];
    const mix = (shift: number) =>
      Math.round(((from >> shift) & 255) * (1 - (place % 1)) + ((to >> shift) & 255) * (place % 1));
    return pack(mix(0), mix(8), mix(16));
  });
}

// The ramps and the palette of src/figures/color.cpp, so that the page matches the report.
export const FIELD = through("#341359 #35336f #2e5086 #2e6e8a #228c8d #52a77a #6ec464 #bcd653 #fee73b");
export const HEAT = through("#fbd67e #f4b563 #ec9449 #df7153 #d14b5a #ac3867 #842771 #562161 #261a51");
const PALETTE = "#0072b2 #e69f00 #009e73 #cc79a7 #56b4e9 #d55e00 #222222 #e3d534 #882255 #77d4c0 #332288 #999933".split(
  " ",
);

export const PLAIN = PALETTE[0];
/** On a dark page the strongest colour is the lightest, and none may be as dark as the page. */
export const DARK_FIELD = through("#4b3a8f #3f559c #35729a #2a8f93 #52a77a #6ec464 #bcd653 #fee73b");
export const DARK_HEAT = through("#43357a #6b2f7a #ac3867 #d14b5a #df7153 #ec9449 #f4b563 #fdeab0");
/** That of the text, in either theme. */
export const INK = "currentColor";
/** New points are magenta, as in the iLAMP paper. */
export const NEW_POINT = "#d0218c";

const MOST_TOLD_APART = 64;

export function paletteColor(index: number): string {
  return PALETTE[index % PALETTE.length];
}

/** The colour of one of `count` new points, which ties its mark on the map to its line in a chart. */
export function newPointColor(index: number, count: number): string {
  if (count === 1 || count > MOST_TOLD_APART) return NEW_POINT;
  const along = index / (count - 1);
  return toCss(dark.value ? DARK_HEAT[Math.round(60 + 190 * along)] : HEAT[Math.round(225 - 195 * along)]);
}
