import type { ParametersOf, ParameterSpecs } from "latchwork";
import { memorySizes } from "../in-order/parameters.js";

export const mipsSizes = {
  cacheCycles: { summary: "N: the cycles that the data cache takes", default: 1, min: 1, max: 4 },
  ...memorySizes,
} as const satisfies ParameterSpecs;

export type MipsSizes = ParametersOf<typeof mipsSizes>;

/** The names of `count` stages that wait for the cache. */
export const memoryStages = (count: number): string[] =>
  Array.from({ length: count }, (_, index) => (count === 1 ? "MEM" : `MEM${index + 1}`));
