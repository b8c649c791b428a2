import { roundStep } from "../scales.js";
import type { Axis } from "./figure.js";

const MOST_TICKS = 9;
/** `roundStep` works in whole numbers. */
const FINEST = 1000;

/** An axis that takes in `values` and ends on round numbers. */
export function linearAxis(title: string, values: readonly number[], label: (value: number) => string = String): Axis {
  const [least, most] = [Math.min(...values), Math.max(...values)].map((value) => value * FINEST);
  const step = roundStep((most - least || most / 4) / MOST_TICKS);
  const first = Math.max(0, Math.ceil(least / step) - 1);
  const last = Math.max(first + 1, Math.ceil(most / step));
  const ticks = Array.from({ length: last - first + 1 }, (_, tick) => ((first + tick) * step) / FINEST);
  return {
    title,
    place: (value) => ((value * FINEST) / step - first) / (last - first),
    ticks: ticks.map((value) => [value, label(value)]),
  };
}

/** A logarithmic axis with its ticks at powers of two. */
export function doublingAxis(title: string, values: readonly number[], label: (value: number) => string): Axis {
  const powers = values.map((value) => Math.log2(Math.max(1, value)));
  const [first, last] = [Math.floor(Math.min(...powers)), Math.ceil(Math.max(...powers))];
  const stride = Math.ceil((last - first + 1) / (MOST_TICKS + 2));
  const ticks = Array.from(
    { length: Math.floor((last - first) / stride) + 1 },
    (_, tick) => 2 ** (first + tick * stride),
  );
  return {
    title,
    place: (value) => (Math.log2(Math.max(1, value)) - first + 0.25) / (last - first + 0.5),
    ticks: ticks.map((value) => [value, label(value)]),
  };
}
