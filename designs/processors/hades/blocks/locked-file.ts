import { type Bit, type Channel, constant, register, type UInt } from "latchwork";
import { arbiter, compute, type RegisterFile, registerFile, sequence, strobe } from "latchwork/parts";
import { oneHot } from "../../../shared/circuits/words.js";
import type { Written } from "../../clockless/host.js";

export interface LockedFile {
  readonly file: RegisterFile;
  /** A bit for each register from 1 up. */
  readonly locked: UInt;
  /** Each write, just before it is made. */
  readonly reports: Channel<Written>;
}

/** Register 0 has no bit. */
const maskOf = (index: UInt, count: number): UInt => oneHot(index, count).slice(count - 1, 1);

/** Flips the bits of `mask` at each edge of `clock`. */
function flips(name: string, mask: UInt, clock: Bit): UInt {
  const parities = register(name, mask.width, { clock, reset: 0, resetKind: "async" });
  parities.assign(parities.xor(mask));
  return parities;
}

/**
 * Registers with a lock each. `locks.clock` locks `locks.index`, and each of `results` writes a register and unlocks it. No two
 * of these share a clock, so each flips bits of its own, and a register is locked while an odd number are set.
 */
export function lockedFile(
  name: string,
  count: number,
  locks: { readonly index: UInt; readonly clock: Bit },
  results: readonly Channel<Written>[],
): LockedFile {
  const file = registerFile(name, results[0].data.value.width, { count });
  const ports = results.map((result, port) => {
    const [reported, written] = sequence(`${name}Port${port}`, result, 2, { overlap: true });
    const { index, value } = result.data;
    const decoded = compute(`${name}Decoded${port}`, written, maskOf(index, count));
    const clock = strobe(decoded);
    file.write({ enable: constant(1, 1), index, value }, { clock });
    return { reported, unlocks: flips(`${name}Unlocks${port}`, decoded.data, clock) };
  });
  const locked = ports.reduce(
    (odd, { unlocks }) => odd.xor(unlocks),
    flips(`${name}Locks`, maskOf(locks.index, count), locks.clock),
  );
  return {
    file,
    locked: locked.named(`${name}Locked`),
    reports: arbiter(
      `${name}Reports`,
      ports.map(({ reported }) => reported),
    ),
  };
}
