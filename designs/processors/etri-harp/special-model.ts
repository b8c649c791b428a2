import { INITIAL_SSW, LEVEL_BITS, Special, SPECIAL_WIDTHS, StatusBit } from "./isa.js";

const TIMER_WORDS = 3;

const isTimer = (index: number): boolean => index >= Special.timer && index < Special.timer + TIMER_WORDS;

/** PC, its chain, the fault address and the reserved registers ignore a write. */
export const isWritable = (index: number): boolean =>
  SPECIAL_WIDTHS[index] > 0 && (index < Special.pc || (index >= Special.ssw && index < Special.fault));

/** The special registers other than PC, in the model. Values are unsigned. */
export class SpecialModel {
  readonly values: Uint32Array = new Uint32Array(32);
  /** The timer less the number of the cycle. */
  private timerOffset: bigint = 0n;

  constructor() {
    // PC1 is always a word past PC2.
    this.values[Special.chain] = 4;
    this.restart();
  }

  restart(): void {
    this.values[Special.ssw] = INITIAL_SSW;
    this.values[Special.psw] = 0;
    this.timerOffset = 0n;
  }

  has(bit: number): boolean {
    return ((this.values[Special.ssw] >> bit) & 1) === 1;
  }

  read(index: number, cycle: number): number {
    if (!isTimer(index)) return this.values[index];
    return Number(BigInt.asUintN(32, (this.timerOffset + BigInt(cycle)) >> BigInt(32 * (index - Special.timer))));
  }

  /** At the end of `cycle`. */
  write(index: number, value: number, cycle: number): void {
    if (isTimer(index)) {
      const change = (value >>> 0) - this.read(index, cycle + 1);
      this.timerOffset += BigInt(change) << BigInt(32 * (index - Special.timer));
    } else if (isWritable(index)) this.values[index] = (value >>> 0) % 2 ** SPECIAL_WIDTHS[index];
  }

  /** `chain` is PC1 to PC5. */
  enterException(chain: readonly number[], fault: number): void {
    const { values } = this;
    values.set(chain, Special.chain);
    values[Special.fault] = fault;
    const [ssw, psw, levels] = [values[Special.ssw], values[Special.psw], 2 ** LEVEL_BITS];
    values[Special.savedSsw] = ssw;
    values[Special.savedPsw] = psw;
    values[Special.ssw] = ssw & ~(1 << StatusBit.user) & ~(1 << StatusBit.trapEnable);
    values[Special.psw] = psw - (psw % levels) + ((psw + 1) % levels);
  }

  leaveException(): void {
    this.values[Special.ssw] = this.values[Special.savedSsw];
    this.values[Special.psw] = this.values[Special.savedPsw];
  }

  virtualAddress(segments: number, address: number): bigint {
    return BigInt(this.values[segments + (address >>> 30)] * 2 ** 30 + (address % 2 ** 30));
  }
}
