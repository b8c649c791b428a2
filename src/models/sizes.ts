export { checkSize } from "../parts/predictors/sizes.js";

/** Room for any real predictor, and little enough that a slip is refused before memory runs out. */
export const MOST_INDEX_BITS: number = 26;

/** A history stays a small non-negative integer, which the engine never boxes. */
export const MOST_HISTORY_BITS: number = 30;
