import type { Counts } from "latchwork";
import { misalignedJump } from "../../shared/models/address-warnings.js";
import { Core, type Effects, ENDS_IN_SLOT, type Gap } from "../in-order/core.js";
import type { Memories } from "../in-order/memories.js";
import { Cause, decode, hasDelaySlot, REPORTED_SPECIALS, Special, SPECIAL_NAMES, StatusBit } from "./isa.js";
import { STAGES } from "./parameters.js";
import { comparisonOf } from "./records.js";
import { type Action, actionOf, type Known, registersRead, specialRead } from "./semantics.js";
import { isWritable, SpecialModel } from "./special-model.js";

/** The stages before MA, which an exception empties. Registers are read in the second of them. */
const [FLUSHED_STAGES, CYCLES_AFTER_ID] = [3, 2];

const wordAligned = (address: number): number => (address & ~3) >>> 0;
const isProtected = (index: number | undefined): boolean =>
  index !== undefined && (index >= Special.pc || (index >= Special.codeSegments && index < Special.dataSegments + 4));

export class EtriCore extends Core<Known> {
  readonly specials: SpecialModel = new SpecialModel();
  /** The address that follows `pc`, and the one after that if an RTU has named it. */
  private nextPc: number = 4;
  private returning: number | undefined;
  private lastPc: number = 0;
  private squashes: number = 0;
  /** What the last instruction loaded. */
  private loaded: { readonly to?: number; readonly toSpecial?: number } = {};
  /** When a special register from SR16 up was last written. */
  private systemWriteCycle: number = -Infinity;
  /** The next instruction is in the delay slot of a branch that was taken. */
  private isAfterTaken: boolean = false;
  private exceptions: number = 0;

  constructor(memories: Memories) {
    super(memories, STAGES.length);
  }

  protected gapBefore(instruction: Known | undefined): Gap {
    const { squashes, loaded } = this;
    if (!instruction) return { squashes, stalls: 0 };
    const special = specialRead(instruction);
    const usesLoad =
      registersRead(instruction).some((index) => index !== 0 && index === loaded.to) ||
      (special !== undefined && special === loaded.toSpecial);
    const readsSystem = special !== undefined && special >= Special.pc;
    const systemWait = readsSystem ? this.systemWriteCycle + CYCLES_AFTER_ID - this.cycle - squashes : 0;
    return { squashes, stalls: Math.max(Number(usesLoad), systemWait) + Number(instruction.name === "TS") };
  }

  override restart(): void {
    super.restart();
    this.specials.restart();
    this.goTo(0, 0);
    this.loaded = {};
    this.systemWriteCycle = -Infinity;
  }

  override counts(): Counts {
    return { ...super.counts(), exceptions: this.exceptions };
  }

  override otherRegisters(): Record<string, number> {
    return Object.fromEntries(REPORTED_SPECIALS.map((index) => [SPECIAL_NAMES[index], this.specials.values[index]]));
  }

  /** What a word would do if it were the next to run, and the exception that it would raise instead. */
  plan(instruction: Known | undefined): Action {
    if (!instruction) return { fault: Cause.illegal };
    const { specials, pc } = this;
    const index = specialRead(instruction) ?? 0;
    const special = index === Special.pc ? pc : specials.read(index, this.cycle - CYCLES_AFTER_ID);
    const action = actionOf(instruction, pc, this.registers, special);
    const isPrivileged = instruction.name === "RTU" || isProtected(action.special?.index ?? action.access?.toSpecial);
    if (isPrivileged && specials.has(StatusBit.user)) return { fault: Cause.privilege };
    const isMasked = action.fault === Cause.overflow && !specials.has(StatusBit.overflowTrap);
    return isMasked ? { ...action, fault: undefined } : action;
  }

  protected execute(instruction: Known | undefined, effects: Effects): void {
    const { specials, pc } = this;
    const action = this.plan(instruction);
    const exception = action.fault ?? action.trap;
    effects.ports = {
      exception: BigInt(exception !== undefined),
      status: BigInt(specials.values[Special.ssw]),
      virtualPc: specials.virtualAddress(Special.codeSegments, pc),
      virtualAddress: null,
    };
    this.loaded = {};
    if (exception === undefined) {
      this.store(action, effects);
      this.steer(instruction!, action, effects);
      this.lastPc = pc;
    } else if (action.fault === undefined ? exception === Cause.halt : !specials.has(StatusBit.trapEnable)) {
      effects.stop = exception;
      if (exception === Cause.halt && this.isAfterTaken) effects.warning = ENDS_IN_SLOT;
    } else {
      const third = this.returning ?? this.nextPc + 4;
      specials.enterException([third + 4, third, this.nextPc, pc, this.lastPc], pc);
      this.exceptions++;
      this.goTo(4 * exception, FLUSHED_STAGES);
      effects.steers = true;
    }
  }

  protected decodeNext(): Known | undefined {
    const instruction = decode(this.memories.code.read(this.pc));
    return instruction.name === undefined ? undefined : (instruction as Known);
  }

  private goTo(address: number, squashes: number): void {
    [this.pc, this.nextPc, this.returning, this.squashes] = [address, (address + 4) >>> 0, undefined, squashes];
    this.isAfterTaken = false;
  }

  private store({ result, special, access }: Action, effects: Effects): void {
    if (result) this.setRegister(effects, "write", result.index, result.value);
    if (special) this.setSpecial(effects, special.index, special.value);
    if (!access) return;
    const { data } = this.memories;
    const address = access.address >>> 0;
    effects.ports!.virtualAddress = this.specials.virtualAddress(Special.dataSegments, address);
    const word = access.stored ?? data.read(address);
    const stored = access.setsLock ? (word | 1) >>> 0 : access.stored === undefined ? undefined : word >>> 0;
    if (stored !== undefined) data.write(address, stored);
    if (access.to !== undefined) this.setRegister(effects, "load", access.to, word);
    if (access.toSpecial !== undefined) this.setSpecial(effects, access.toSpecial, word);
    this.loaded = access;
    effects.access = { address, reads: access.stored === undefined, stored };
    this.checkRange(effects, (address << 2) >> 2);
  }

  private setSpecial(effects: Effects, index: number, value: number): void {
    this.specials.write(index, value, this.cycle);
    if (isWritable(index)) effects.specialResult = { index, value: this.specials.read(index, this.cycle + 1) };
    if (index >= Special.pc) this.systemWriteCycle = this.cycle;
    effects.writes.special = { index, value: value >>> 0 };
  }

  private steer(instruction: Known, { branch, returnsTo }: Action, effects: Effects): void {
    const { name, rb } = instruction;
    const third = branch?.taken ? wordAligned(branch.target) : (this.returning ?? (this.nextPc + 4) >>> 0);
    if (branch?.taken && !hasDelaySlot(instruction)) this.goTo(third, 1);
    else {
      [this.pc, this.nextPc, this.squashes] = [this.nextPc, third, 0];
      this.isAfterTaken = branch?.taken === true;
      this.returning = returnsTo === undefined ? undefined : wordAligned(returnsTo);
    }
    const target = branch?.taken ? branch.target : returnsTo;
    if (target !== undefined && target % 4 !== 0) effects.warning = misalignedJump(target >>> 0);
    if (name === "RTU" && rb === Special.lastReturn) {
      this.specials.leaveException();
      this.systemWriteCycle = this.cycle;
    }
    effects.comparison = comparisonOf(instruction, this.registers, this.specials.values[Special.carry]);
    const aim = branch?.target ?? returnsTo;
    if (aim !== undefined) {
      const kind = effects.comparison ? "conditional" : "jump";
      effects.transfer = { kind, taken: branch?.taken ?? true, target: wordAligned(aim) };
    }
    effects.steers = branch?.taken === true || name === "RTU";
  }
}
