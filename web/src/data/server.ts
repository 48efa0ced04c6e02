import { sentence } from "../base/format";
import type { Source } from "./source";
import type { RowDetails, Statistics, TablePage } from "./types";

/** Addresses are relative, because the page's own address carries the token. */
export async function request(method: "GET" | "POST" | "DELETE", route: string, body?: BodyInit): Promise<Response> {
  const headers = { "Content-Type": typeof body === "string" ? "application/json" : "application/octet-stream" };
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
  details: (row) => ask<RowDetails>("GET", `rows/${row}`),
  statistics: (rows) => ask<Statistics>("POST", "statistics", rows.pack()),
  table: (rows, first, count) => ask<TablePage>("POST", `table?first=${first}&count=${count}`, rows.pack()),
  tableFile: async (rows) => (await request("POST", "table.csv", rows.pack())).blob(),
};
