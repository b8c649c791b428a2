import type { Model } from "latchwork";
import { HarpCore } from "./behaviour/core.js";
import { type Access, type Result, TRAP_PENALTY, type WordEffects } from "./behaviour/effects.js";
import { decode } from "./isa/encoding.js";
import { machineOf } from "./isa/pipelines.js";
import type { HarpParameters } from "./parameters.js";

type Outputs = Record<string, bigint | null>;

/** IF and RF come before ALU/MEM. */
export const FILL_CYCLES = 2;

function showAccess(outputs: Outputs, port: number, access: Access | undefined): void {
  outputs[`access_${port}_read`] = BigInt(access !== undefined && access.stored === undefined);
  outputs[`access_${port}_write`] = BigInt(access?.stored !== undefined);
  outputs[`access_${port}_byte`] = access ? BigInt(access.isByte) : null;
  outputs[`access_${port}_address`] = access?.address ?? null;
  outputs[`access_${port}_data`] = access?.stored ?? null;
}

function showWrite(outputs: Outputs, port: number, result: Result | undefined): void {
  outputs[`write_${port}_enable`] = BigInt(result !== undefined);
  outputs[`write_${port}_index`] = result ? BigInt(result.index) : null;
  outputs[`write_${port}_value`] = result?.value ?? null;
}

/** The circuit's ports, cycle by cycle. Each word runs whole in its ALU/MEM cycle, and some of its effects show later. */
export function harpPortModel(parameters: HarpParameters): Model {
  const machine = machineOf(parameters);
  return () => {
    const core = new HarpCore(machine);
    let [bubbles, wasRunning] = [FILL_CYCLES, false];
    let inWriteBack: WordEffects | undefined;
    /** What still shows in the cycle after a word that traps. */
    let beforeTrap: { status: number; cause: number } | undefined;

    return ({ run, loadCode, loadData, loadAddress, loadValue }) => {
      const { SR, CAUSE } = core.specials;
      const outputs: Outputs = {
        booleans: BigInt(core.booleans),
        status: BigInt(beforeTrap?.status ?? SR),
        cause: BigInt(beforeTrap?.cause ?? CAUSE),
        halted: BigInt(core.stopped && !beforeTrap),
      };
      const word: WordEffects | undefined = bubbles === 0 && !core.stopped ? core.step() : undefined;
      outputs.executing = BigInt(word !== undefined);
      outputs.address = word ? BigInt(word.address) : null;
      outputs.active = BigInt(word?.active ?? 0);
      outputs.booleanWrites = BigInt(word?.booleanWrites ?? 0);
      for (let port = 0; port < machine.memoryPorts; port++) showAccess(outputs, port, word?.accesses[port]);
      outputs.retiring = BigInt(inWriteBack !== undefined);
      outputs.retiringAddress = inWriteBack ? BigInt(inWriteBack.address) : null;
      for (let port = 0; port < machine.writePorts; port++) showWrite(outputs, port, inWriteBack?.writeBacks[port]);

      inWriteBack = word;
      beforeTrap = word?.trap === undefined ? undefined : { status: word.status, cause: CAUSE };
      bubbles = beforeTrap ? TRAP_PENALTY : Math.max(0, bubbles - 1);
      if (!run) {
        core.restart();
        [bubbles, beforeTrap] = [FILL_CYCLES, undefined];
      }
      if (!run && !wasRunning) {
        const { code, memory } = core;
        if (loadCode) code.set(Number(loadAddress) % 2 ** machine.codeBits, decode(loadValue, machine.slots));
        if (loadData) memory.setWord(Number(loadAddress) % memory.words, BigInt.asUintN(machine.width, loadValue));
      }
      wasRunning = Boolean(run);
      return outputs;
    };
  };
}
