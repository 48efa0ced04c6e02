export type Field = string | number | null;

export function whole(value: number): string {
  return value.toLocaleString("en-US");
}

export function counted(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Four significant digits, but every digit before the point up to ten million. */
export function short(value: number | null): string {
  if (value === null || !Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e7)) return Number(value.toPrecision(3)).toExponential();
  return String(size >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** About `count` round numbers from `low` to `high`, with their labels. */
export function ticks(low: number, high: number, count: number): { value: number; label: string }[] {
  const rough = (high - low) / Math.max(count, 1);
  if (!(rough > 0 && rough < Infinity)) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power * 1.4 >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => {
    const value = Number(((first + i) * step).toPrecision(12));
    const size = Math.abs(value);
    return { value, label: size !== 0 && (size < 1e-4 || size >= 1e6) ? value.toExponential() : String(value) };
  });
}

export function csv(lines: Field[][]): Blob {
  const field = (value: Field) => {
    if (typeof value !== "string") return value === null || Number.isNaN(value) ? "" : String(value);
    // A spreadsheet would run text that starts like a formula.
    const text = /^[=+\-@\t\r]/.test(value) && Number.isNaN(Number(value)) ? `'${value}` : value;
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return new Blob(
    lines.map((line) => line.map(field).join(",") + "\n"),
    { type: "text/csv" },
  );
}
