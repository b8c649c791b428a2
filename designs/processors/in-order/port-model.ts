import type { Model } from "latchwork";
import type { Core, Effects } from "./core.js";
import type { Machine } from "./machine.js";
import { emptyMemories } from "./memories.js";

/** What passes through a stage in one cycle. */
interface Slot {
  readonly effects?: Effects;
  readonly stalled?: boolean;
  readonly squashed?: boolean;
}

const orNull = (value: number | undefined): bigint | null => (value === undefined ? null : BigInt(value));

function slotAt(cycle: number, core: Core): Slot {
  const waited = cycle - core.cycle;
  if (core.stopped || waited <= 0) return {};
  const { squashes, stalls } = core.gap();
  if (waited <= squashes) return { squashed: true };
  return waited <= squashes + stalls ? { stalled: true } : { effects: core.step() };
}

/** The circuit's ports, cycle by cycle. Each instruction runs whole as it commits, and shows in WB a cycle later. */
export function portModel(machine: Machine): Model {
  return () => {
    const memories = emptyMemories(machine.sizes);
    const core = machine.startCore(memories);
    let cycle = 0;
    let inWriteBack: Slot = {};
    let cause: number | undefined;

    return ({ run, loadCode, loadData, loadAddress, loadValue }) => {
      const committing = run ? slotAt(cycle++, core) : {};
      const access = committing.effects?.access;
      const outputs: Record<string, bigint | null> = {
        access_read: BigInt(access?.reads === true),
        access_write: BigInt(access?.stored !== undefined),
        access_address: orNull(access?.address),
        access_data: orNull(access?.stored),
        retiring: BigInt(inWriteBack.effects !== undefined),
        stalled: BigInt(inWriteBack.stalled === true),
        squashed: BigInt(inWriteBack.squashed === true),
        address: orNull(inWriteBack.effects?.address),
        halted: BigInt(cause !== undefined),
        cause: orNull(cause),
      };
      Object.assign(outputs, committing.effects?.ports ?? machine.idlePorts);
      for (const { name, isEarly } of machine.writePorts) {
        const write = (isEarly ? committing : inWriteBack).effects?.writes[name];
        outputs[`${name}_enable`] = BigInt(write !== undefined);
        outputs[`${name}_index`] = orNull(write?.index);
        outputs[`${name}_value`] = orNull(write?.value);
      }

      inWriteBack = committing;
      cause ??= committing.effects?.stop;
      if (!run) {
        core.restart();
        [cycle, cause] = [0, undefined];
        if (loadCode) memories.code.write(4 * Number(loadAddress), Number(loadValue));
        if (loadData) memories.data.write(4 * Number(loadAddress), Number(loadValue));
      }
      return outputs;
    };
  };
}
