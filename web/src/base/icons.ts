/** Outlines on a grid of 20 by 20. */
export const ICONS = {
  pan: "M10 2v16M2 10h16M7.5 4.5 10 2l2.5 2.5M7.5 15.5 10 18l2.5-2.5M4.5 7.5 2 10l2.5 2.5M15.5 7.5 18 10l-2.5 2.5",
  lasso:
    "M5 12C1 9 3 3 10 3s9 5 6 8c-2 2-6 2.5-8 2M8 13a1.6 1.6 0 1 0-3.2 0A1.6 1.6 0 0 0 8 13M6.5 14.6c0 2-1 3-2.5 3.4",
  point: "M10 1.5v4M10 14.5v4M1.5 10h4M14.5 10h4M16 10a6 6 0 1 0-12 0 6 6 0 0 0 12 0M10 10h.01",
  curve: "M2.5 15C5 2 9 5 10 10s5 8 7.5-5",
  rectangle: "M3 4h14v12H3zM7.5 8h.01M12.5 8h.01M7.5 12h.01M12.5 12h.01",
  controls: "M12 7.5a4.5 4.5 0 1 0-9 0 4.5 4.5 0 0 0 9 0M7.5 7.5h.01M12 12l5 5M17 13v4h-4",
  fit: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4",
  plus: "M10 4v12M4 10h12",
  minus: "M4 10h12",
  close: "M5 5l10 10M15 5 5 15",
  previous: "M12 5l-5 5 5 5",
  next: "M8 5l5 5-5 5",
  download: "M10 3v10M6 9.5l4 4 4-4M4 17h12",
  undo: "M7 4 3 8l4 4M3 8h9.5a4.25 4.25 0 0 1 0 8.5H9",
};

export type Icon = keyof typeof ICONS;
