/** Each colour, light and then dark. */
const COLOURS = {
  paper: ["#ffffff", "#14171c"],
  panel: ["#f4f5f7", "#1d2128"],
  rule: ["#d5d9e0", "#353b46"],
  ink: ["#1b2029", "#e3e7ee"],
  faint: ["#5a6472", "#9aa5b5"],
  wire: ["#48607e", "#8fa8c8"],
  accent: ["#0b5fc4", "#6fb1ff"],
  gate: ["#ffffff", "#20252d"],
  module: ["#e4efff", "#1c3050"],
  operator: ["#e6f5e6", "#1d3a28"],
  storage: ["#fff2d6", "#45371a"],
  path: ["#d1330f", "#ff8a5c"],
  good: ["#15733a", "#5fd38a"],
  bad: ["#c4162a", "#ff7b86"],
  warn: ["#96600a", "#f0b84d"],
  goodWash: ["#c4e9cf", "#1f5434"],
  badWash: ["#fbdcdf", "#4a2229"],
} as const;

export type Colour = keyof typeof COLOURS;
export type Palette = (colour: Colour) => string;

export const LIGHT: Palette = (colour) => COLOURS[colour][0];
export const DARK: Palette = (colour) => COLOURS[colour][1];
export const VARIABLES: Palette = (colour) => `var(--${colour})`;

/** Rules that follow the reader's setting. */
export const lightOrDark = (rules: (palette: Palette) => string): string =>
  `${rules(LIGHT)}@media(prefers-color-scheme:dark){${rules(DARK)}}`;

export const declareColours = (palette: Palette): string =>
  (Object.keys(COLOURS) as Colour[]).map((colour) => `--${colour}:${palette(colour)};`).join("");

export const MONOSPACE = 'ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace';

/** The size of small text in that font, and the width of each letter. */
export const [FONT_SIZE, LETTER] = [11, 6.7];
