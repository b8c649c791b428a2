import { join } from "node:path";
import { ROOT } from "./helpers.js";

const range = (length) => Array.from({ length }, (_, index) => index);
const padded = (values, length) => range(length).map((index) => values[index] ?? 0);
const sorted = ({ values }) => ({ values: values.toSorted((a, b) => a - b) });

function primesBelow({ limit: [limit], primes: room }) {
  const primes = range(limit).filter((n) => n > 1 && range(n).every((divisor) => divisor < 2 || n % divisor !== 0));
  return { count: [primes.length], primes: padded(primes, room.length) };
}

function matrixProduct({ left, right }) {
  const size = Math.sqrt(left.length);
  const entry = (row, column) =>
    range(size).reduce((sum, k) => sum + left[row * size + k] * right[k * size + column], 0);
  return { product: range(size).flatMap((row) => range(size).map((column) => entry(row, column))) };
}

function fibonacci({ n: [n] }) {
  const [result] = range(n).reduce(([a, b]) => [b, a + b], [0, 1]);
  return { result: [result] };
}

/** In the order that comes of exchanging each item in turn with the first. */
function ordersOf(items) {
  if (items.length === 0) return [[]];
  return items.flatMap((first, index) =>
    ordersOf(items.with(index, items[0]).slice(1)).map((rest) => [first, ...rest]),
  );
}

function permutations({ items }) {
  const orders = ordersOf(items);
  return { items, count: [orders.length], checksum: [orders.flat().reduce((sum, item) => (17 * sum + item) | 0, 0)] };
}

function firstQueens({ size: [size], rows: room }) {
  const isSafe = (rows, row) =>
    rows.every((other, column) => ![0, rows.length - column].includes(Math.abs(other - row)));
  const boards = range(size).reduce(
    (partial) => partial.flatMap((rows) => range(size).flatMap((row) => (isSafe(rows, row) ? [[...rows, row]] : []))),
    [[]],
  );
  return { solved: [1], rows: padded(boards[0], room.length) };
}

/** Each example program, and the data that it must leave, as a function of the data that it starts with. */
export const HARP_PROGRAMS = Object.entries({
  "bubble-sort": sorted,
  quicksort: sorted,
  sieve: primesBelow,
  "matrix-product": matrixProduct,
  "binary-search": ({ table, keys }) => ({ positions: keys.map((key) => table.indexOf(key)) }),
  fibonacci,
  permutations,
  queens: firstQueens,
}).map(([name, compute]) => ({ name, file: join(ROOT, "designs/harp-pipe/programs", `${name}.s`), compute }));

/** The `data` that a run must give for an example assembled with 32-bit words. Scratch areas are left out. */
export function expectedData({ compute }, { data, dataItems }) {
  const bytes = Buffer.from(data);
  const inputs = dataItems.map(({ name, address, size, count }) => [
    name,
    range(count).map((index) => bytes.readIntLE(address + size * index, size)),
  ]);
  const results = Object.entries(compute(Object.fromEntries(inputs)));
  return Object.fromEntries(results.map(([name, values]) => [name, values.map(BigInt)]));
}
