import { sentence } from "../base/format";
import { Rows } from "./rows";
import type { Source } from "./source";
import type { RowDetails, Statistics, TablePage } from "./types";

/** A mean of this many values, or of this many rows, is as good to the eye as one of all, and does not hold up a lasso. */
const MOST_SUMMED = "values=1000000&rows=10000";

type Body = string | Uint8Array<ArrayBuffer> | Float32Array<ArrayBuffer>;

/** Addresses are relative, because the page's own address carries the token. */
export async function request(method: "GET" | "POST" | "DELETE", route: string, given?: Body): Promise<Response> {
  const headers = { "Content-Type": typeof given === "string" ? "application/json" : "application/octet-stream" };
  // A browser hands a blob over much sooner than an array of the same bytes.
  const body = typeof given === "object" ? new Blob([given]) : given;
  const response = await fetch(`api/${route}`, { method, body, headers }).catch(() => {
    throw new Error("Lowland no longer answers. Run `lowland explore` again, and open the address that it prints.");
  });
  if (response.ok) return response;
  const refusal = (await response.json().catch(() => ({}))) as { error?: string };
  throw new Error(sentence(refusal.error ?? `Lowland answered with status ${response.status}. Reload the page.`));
}

export async function ask<T>(...call: Parameters<typeof request>): Promise<T> {
  return (await (await request(...call)).json()) as T;
}

export const server: Source = {
  live: true,
  sampling: "",
  bytes: async (route) => (await request("GET", route)).arrayBuffer(),
  column: async (index) => new Float32Array(await server.bytes(`columns/${index}`)),
  async details(row) {
    const [details, heldOut] = await Promise.all([
      ask<RowDetails>("GET", `rows/${row}`),
      ask<Pick<RowDetails, "values" | "error">>("GET", `held-out/${row}`),
    ]);
    return { ...details, rebuilt: heldOut.values, error: heldOut.error };
  },
  statistics: (rows) => ask<Statistics>("POST", `statistics?${MOST_SUMMED}`, rows.pack()),
  table(rows, first, count, order) {
    const sorting = order ? `&sort=${order.column}&falling=${Number(order.falling)}` : "";
    return ask<TablePage>("POST", `table?first=${first}&count=${count}${sorting}`, rows.pack());
  },
  matches: async (text, total) => Rows.unpack(await server.bytes(`matches?text=${encodeURIComponent(text)}`), total),
  tableFile: async (rows) => (await request("POST", "table.csv", rows.pack())).blob(),
};
