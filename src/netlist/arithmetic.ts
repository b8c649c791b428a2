// Word operations as gates. A word is its nets, least significant first.
import { Cell } from "./cells.js";
import type { Gates } from "./gates.js";
import { HIGH, LOW, type Net } from "./logic.js";

type Word = readonly Net[];

export function extend(word: Word, width: number, signed: boolean): Net[] {
  const fill = signed ? word[word.length - 1] : LOW;
  return Array.from({ length: width }, (_, bit) => word[bit] ?? fill);
}

/** Ripple carry: the smallest adder. The last carry is dropped. */
export function add(gates: Gates, a: Word, b: Word, carryIn: Net = LOW): Net[] {
  let carry = carryIn;
  return a.map((net, bit) => {
    const differ = gates.xor(net, b[bit]);
    const sum = gates.xor(differ, carry);
    if (bit === a.length - 1) return sum;
    if (b[bit] === HIGH) carry = gates.or(net, carry);
    else carry = gates.or(gates.and(net, b[bit]), gates.and(differ, carry));
    return sum;
  });
}

export function subtract(gates: Gates, a: Word, b: Word): Net[] {
  return add(
    gates,
    a,
    b.map((net) => gates.not(net)),
    HIGH,
  );
}

export function negate(gates: Gates, word: Word): Net[] {
  return subtract(gates, new Array<Net>(word.length).fill(LOW), word);
}

/** The low `width` bits of the product. A signed multiplier's top bit has negative weight, so its row is subtracted. */
export function multiply(gates: Gates, a: Word, b: Word, width: number, signed: boolean): Net[] {
  let product = new Array<Net>(width).fill(LOW);
  b.slice(0, width).forEach((select, shift) => {
    if (select === LOW) return;
    // The sum so far fits in one bit more than this row, so the bits above that need no adders of their own.
    const span = Math.min(a.length + 1, width - shift);
    const row = extend(
      a.slice(0, span).map((net) => gates.and(net, select)),
      span,
      signed,
    );
    const combine = signed && shift === b.length - 1 ? subtract : add;
    const sum = combine(gates, product.slice(shift, shift + span), row);
    product = extend([...product.slice(0, shift), ...sum], width, signed);
  });
  return product;
}

/** A balanced tree: the upper half decides unless it is equal. */
export function lessThan(gates: Gates, a: Word, b: Word, signed: boolean): Net {
  let level = a.map((net, bit) => {
    const [mine, theirs] = signed && bit === a.length - 1 ? [b[bit], net] : [net, b[bit]];
    return { less: gates.and(gates.not(mine), theirs), notGreater: gates.or(gates.not(mine), theirs) };
  });
  while (level.length > 1) {
    const below = level;
    level = [];
    for (let index = 0; index < below.length; index += 2) {
      const [low, high] = [below[index], below.at(index + 1)];
      if (!high) level.push(low);
      else
        level.push({
          less: gates.or(high.less, gates.and(high.notGreater, low.less)),
          notGreater: gates.and(high.notGreater, low.notGreater),
        });
    }
  }
  return level[0].less;
}

/** Towards the top for a positive `distance`, towards the bottom for a negative one. */
export function shiftBy(word: Word, distance: number, fill: Net): Net[] {
  return word.map((_, bit) => word[bit - distance] ?? fill);
}

export function barrelShift(gates: Gates, word: Word, amount: Word, direction: 1 | -1, fill: Net): Net[] {
  const stages = amount.filter((_, bit) => 2 ** bit < word.length);
  const shifted = stages.reduce(
    (value, select, stage) => {
      const moved = shiftBy(value, direction * 2 ** stage, fill);
      return value.map((net, bit) => gates.mux(select, moved[bit], net));
    },
    [...word],
  );
  const tooFar = gates.tree(Cell.or, amount.slice(stages.length));
  return shifted.map((net) => gates.mux(tooFar, fill, net));
}

/** Picks `words[index]`, or zeros past the end. */
export function selectWord(gates: Gates, index: Word, words: readonly Word[]): Net[] {
  if (index.length === 1 && words.length === 2) return gates.muxWord(index[0], words[1], words[0]);
  const result = words[0].map((_, bit) =>
    gates.select(
      index,
      words.map((word) => word[bit]),
    ),
  );
  return gates.operator("select", [["index", index], ...words.map((word, at) => [`${at}`, word] as const)], result);
}
