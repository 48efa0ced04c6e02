import { serial } from "../base/activity";
import { watch } from "../base/cell";
import type { State } from "../state";

/** Keeps the picked row's values, neighbours and reconstruction at hand. */
export function keepDetails({ source, map, picked, details }: State): void {
  const load = serial(async () => {
    const row = picked.value;
    details.value = row === null ? null : { row, ...(await source.details(row)) };
  });
  watch([picked, map], load);
}
