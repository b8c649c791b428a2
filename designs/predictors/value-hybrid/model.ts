import type { Condition, DecodedInstruction, RecordModel, RecordPrediction, TraceRecord } from "latchwork";
import {
  ChooserModel,
  conditionHolds,
  GshareModel,
  HistoryRegisterModel,
  TaggedTableModel,
  ValueTableModel,
} from "latchwork/models";
import { rivalChooser, rivalGshare } from "../rival-gshare.js";
import type { ValueHybridParameters } from "./parameters.js";

export class ValueHybridModel implements RecordModel {
  private readonly gshare: GshareModel;
  private readonly valuesA: ValueTableModel;
  private readonly valuesB: ValueTableModel;
  private readonly valueBits: number;
  private readonly btb: TaggedTableModel;
  private readonly conditions: Condition[];
  private readonly readsA: Uint8Array;
  private readonly readsB: Uint8Array;
  private readonly selector: ChooserModel;
  /** Selector A is selector B with no history, and B is A with a threshold of 0. */
  private readonly selectorHistory: HistoryRegisterModel;
  private readonly threshold: number;
  private overrides: number = 0;
  private gshareMisses: number = 0;
  private idealMisses: number = 0;

  constructor(parameters: ValueHybridParameters) {
    const { values, valueIndexBits, valueTagBits, valueBits, selector } = parameters;
    const operands = { kind: values, indexBits: valueIndexBits, tagBits: valueTagBits, valueBits };
    this.gshare = new GshareModel(rivalGshare(parameters));
    this.valuesA = new ValueTableModel(operands);
    this.valuesB = new ValueTableModel(operands);
    this.valueBits = valueBits;
    this.btb = new TaggedTableModel({ setBits: parameters.btbSetBits, ways: parameters.btbWays });
    this.conditions = new Array<Condition>(this.btb.slots).fill("never");
    this.readsA = new Uint8Array(this.btb.slots);
    this.readsB = new Uint8Array(this.btb.slots);
    this.selector = new ChooserModel(rivalChooser(parameters.selectorBits));
    this.selectorHistory = new HistoryRegisterModel(selector === "B" ? parameters.selectorHistoryBits : 0);
    this.threshold = selector === "A" ? parameters.threshold : 0;
  }

  predict(branch: DecodedInstruction): RecordPrediction {
    const slot = this.btb.find(branch.pc);
    const byGshare = this.gshare.predict(branch.pc);
    const overridden = this.selectsValues(branch.pc, slot) && this.byValues(branch, slot) !== byGshare;
    return { prediction: byGshare !== overridden, overridden };
  }

  update(branch: TraceRecord): void {
    const { pc, taken } = branch;
    const slot = this.btb.find(pc);
    const gshareWasRight = this.gshare.predict(pc) === taken;
    const valuesWereRight = slot >= 0 && this.byValues(branch, slot) === taken;
    if (gshareWasRight !== valuesWereRight && this.selectsValues(pc, slot)) this.overrides++;
    if (!gshareWasRight) this.gshareMisses++;
    if (!gshareWasRight && !valuesWereRight) this.idealMisses++;

    if (slot >= 0) this.selector.train(pc ^ this.selectorHistory.value, gshareWasRight, valuesWereRight);
    this.selectorHistory.push(taken);
    this.gshare.update(pc, taken);
    if (branch.registerA !== undefined) this.valuesA.train(pc, branch.valueA);
    if (branch.registerB !== undefined) this.valuesB.train(pc, branch.valueB);
    this.storeOpcode(branch, slot >= 0 ? slot : this.btb.install(pc));
  }

  /** `idealMisses` are those that a perfect selector would still make. */
  counts(): Readonly<Record<string, number>> {
    const { overrides, gshareMisses, idealMisses } = this;
    return { overrides, gshareMisses, idealMisses };
  }

  private selectsValues(pc: number, slot: number): boolean {
    return (
      slot >= 0 &&
      this.selector.picksSecond(pc ^ this.selectorHistory.value) &&
      (this.readsA[slot] === 0 || this.valuesA.confidence(pc) >= this.threshold) &&
      (this.readsB[slot] === 0 || this.valuesB.confidence(pc) >= this.threshold)
    );
  }

  private byValues({ pc, constant }: DecodedInstruction, slot: number): boolean {
    const a = this.readsA[slot] === 1 ? this.valuesA.predict(pc) : 0;
    const b = this.readsB[slot] === 1 ? this.valuesB.predict(pc) : constant;
    return conditionHolds(this.conditions[slot], a, b, this.valueBits);
  }

  private storeOpcode({ condition, registerA, registerB }: DecodedInstruction, slot: number): void {
    this.btb.touch(slot);
    this.conditions[slot] = condition ?? "never";
    this.readsA[slot] = Number(registerA !== undefined);
    this.readsB[slot] = Number(registerB !== undefined);
  }
}
