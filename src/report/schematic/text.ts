import { type Markup, markup } from "../markup.js";
import { shortened } from "../names.js";
import { LETTER } from "../theme.js";

/** All text is of one size in a fixed-width font, so it can be measured without a browser. */
export const LINE = 16;
const MOST_LETTERS = 40;
const WIDE_LETTER = /[\p{Script=Han}\p{Script=Hangul}\p{Script=Hiragana}\p{Script=Katakana}\p{Emoji_Presentation}]/gu;

export function widthOfText(text: string): number {
  const shown = shortened(text, MOST_LETTERS);
  return Math.ceil(LETTER * ([...shown].length + (shown.match(WIDE_LETTER)?.length ?? 0)));
}

export const widest = (texts: readonly string[]): number =>
  texts.reduce((most, text) => Math.max(most, widthOfText(text)), 0);

/** `y` is the middle of the line. */
export function textAt(
  text: string,
  x: number,
  y: number,
  anchor: "start" | "middle" | "end",
  style?: string,
): Markup | false {
  return (
    text !== "" && markup("text", { x, y: y + 4, "text-anchor": anchor, class: style }, shortened(text, MOST_LETTERS))
  );
}
