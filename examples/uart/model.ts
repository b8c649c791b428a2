import type { InputValues, Model, Random } from "latchwork";

/** The line's level in each cycle of a frame: start bit, data from the lowest bit, stop bit. */
export function frameLevels(byte: number, clocksPerBit: number, stopBit: number = 1): number[] {
  const bits = [0, ...Array.from({ length: 8 }, (_, index) => (byte >> index) & 1), stopBit];
  return Array.from({ length: Math.round(10 * clocksPerBit) }, (_, cycle) => bits[Math.floor(cycle / clocksPerBit)]!);
}

/** Thinks in whole frames of line levels, so it shares no timer or state machine with the circuit. */
export const uartModel =
  (clocksPerBit: number): Model =>
  () => {
    let toSend: number[] = [];
    const synchroniser = [1, 1];
    let heard: number[] = [];
    let isBroken = false;
    const middleOf = (bit: number): number => Math.floor(clocksPerBit / 2) + bit * clocksPerBit;

    /** Gives the ten bits of the frame that ends in this cycle, if one does. */
    function listen(level: number): number[] | undefined {
      isBroken &&= level === 0;
      if (isBroken || (heard.length === 0 && level === 1)) return undefined;
      const now = heard.push(level) - 1;
      if (now === middleOf(0) && level === 1) heard = [];
      if (now < middleOf(9)) return undefined;
      const bits = Array.from({ length: 10 }, (_, bit) => heard[middleOf(bit)]!);
      heard = [];
      isBroken = level === 0;
      return bits;
    }

    return ({ txData, send, rx }) => {
      const ready = toSend.length === 0;
      const tx = toSend.shift() ?? 1;
      if (ready && send === 1n) toSend = frameLevels(Number(txData), clocksPerBit);

      synchroniser.push(Number(rx));
      const bits = listen(synchroniser.shift()!);
      const valid = bits?.[9] === 1;
      const rxData = valid ? bits.slice(1, 9).reduceRight((byte, bit) => 2 * byte + bit) : null;
      return { ready, tx, rxData, valid, framingError: bits?.[9] === 0 };
    };
  };

/** Mostly good frames, since random levels would seldom make one; also bad stop bits, glitches and pauses. */
function traffic(random: Random, clocksPerBit: number): number[] {
  const lasting = (level: number): number[] => Array<number>(1 + random.below(clocksPerBit)).fill(level);
  if (random.chance(0.2)) return [...lasting(0), ...lasting(1)];
  if (random.chance(0.2)) return [...frameLevels(random.below(256), clocksPerBit, 0), ...lasting(0), ...lasting(1)];
  return frameLevels(random.below(256), clocksPerBit);
}

export function* uartStimulus(clocksPerBit: number, random: Random): Generator<InputValues> {
  for (;;) {
    for (const rx of traffic(random, clocksPerBit)) yield { rx, txData: random.below(256), send: random.chance(0.2) };
  }
}
