import { type InputValues, Random } from "latchwork";
import { SLOT_BITS } from "./isa/encoding.js";
import type { HarpMachine } from "./isa/pipelines.js";

export type InputStream = Generator<InputValues, void>;

/** Makes each cycle's inputs, with noise wherever they should not matter. */
export class PortDriver {
  cycles = 0;
  /** Whether there is also noise above the bits that a load uses, which makes a waveform harder to read. */
  padsWithNoise = false;
  private readonly dataIndexBits: number;

  constructor(
    private readonly machine: HarpMachine,
    private readonly random: Random,
  ) {
    this.dataIndexBits = machine.dataBits - Math.log2(machine.width / 8);
  }

  *hold(run: boolean, cycles: number): InputStream {
    for (let cycle = 0; cycle < cycles; cycle++) yield this.noise(run);
  }

  loadCode(address: number, bits: bigint): InputValues {
    return this.load("loadCode", address, this.machine.codeBits, bits, SLOT_BITS * this.machine.slots);
  }

  loadData(index: number, value: bigint): InputValues {
    return this.load("loadData", index, this.dataIndexBits, value, this.machine.width);
  }

  private load(port: string, address: number, addressBits: number, value: bigint, valueBits: number): InputValues {
    const noise = this.noise(false);
    const pad = (low: bigint, bits: number, rest: bigint): bigint =>
      this.padsWithNoise ? rest - BigInt.asUintN(bits, rest) + low : low;
    const loadAddress = pad(BigInt(address), addressBits, noise.loadAddress);
    return { ...noise, [port]: true, loadAddress, loadValue: pad(value, valueBits, noise.loadValue) };
  }

  private noise(run: boolean): InputValues & { loadAddress: bigint; loadValue: bigint } {
    const { codeBits, slots, width } = this.machine;
    this.cycles++;
    return {
      run,
      loadCode: false,
      loadData: false,
      loadAddress: this.random.bits(Math.max(codeBits, this.dataIndexBits)),
      loadValue: this.random.bits(Math.max(SLOT_BITS * slots, width)),
    };
  }
}
