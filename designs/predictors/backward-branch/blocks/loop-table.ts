import { array, type Bit, bundle, constant, instance, mux, type UInt, unsigned } from "latchwork";
import { addOrSubtract, type BranchSignals, prefixAdder, TaggedTable } from "latchwork/parts";
import type { BackwardBranchParameters } from "../parameters.js";

const [ENLISTED, REGISTERED, TOP_LEVEL, VETTED] = [1, 2, 6, 7];

/** A branch's entry. Each list has operand A, then B. */
interface LoopEntry {
  /** The entry has values, and this visit measures their steps. Both flags are low for a forward branch. */
  readonly isEnlisted: Bit;
  readonly isRegistered: Bit;
  /** From the visit before. */
  readonly values: readonly UInt[];
  /** As they are after this visit: measured anew if it is enlisted. */
  readonly newSteps: readonly UInt[];
  readonly oldSteps: readonly UInt[];
  /** Call once, with whether the table answered and what it said. */
  update(answered: Bit, guess: Bit): void;
}

/** A value one signed step later. */
export const stepped = (value: UInt, step: UInt): UInt =>
  prefixAdder(value, step.asSigned().extend(value.width).asUnsigned()).sum;

function statusAfterAnswer(status: UInt<3>, guess: Bit, taken: Bit): UInt<3> {
  const level = mux(status.eq(ENLISTED), REGISTERED, status);
  const raised = mux(level.ge(TOP_LEVEL), level, level.add(1));
  return mux(guess.eq(taken), mux(taken, raised, VETTED), ENLISTED);
}

/** Places the table of backward branches. Each visit leaves `operands` in the branch's entry. */
export function loopTable(
  { entryBits, valueBits, stepBits }: BackwardBranchParameters,
  { train, pc, target, taken }: BranchSignals & { readonly target: UInt },
  operands: readonly UInt[],
): LoopEntry {
  const data = bundle({ status: 3, values: array(2, unsigned(valueBits)), steps: array(2, unsigned(stepBits)) });
  const isBackward = target.le(pc).named("isBackward");
  const table = instance("loops", TaggedTable({ setBits: entryBits, tagBits: pc.width - entryBits, data }), {
    key: pc,
    write: train.and(isBackward),
  });
  const { status, values, steps } = table.data;
  const isKnown = isBackward.and(table.hit);
  const isEnlisted = isKnown.and(status.eq(ENLISTED)).named("isEnlisted");
  const newSteps = operands.map((now, at) => {
    const before = values.elements[at].truncate(stepBits);
    const measured = addOrSubtract(now.truncate(stepBits), before, constant(1, 1)).sum;
    return mux(isEnlisted, measured, steps.elements[at]);
  });
  return {
    isEnlisted,
    isRegistered: isKnown.and(status.ge(REGISTERED)).named("isRegistered"),
    values: values.elements,
    newSteps,
    oldSteps: steps.elements,
    update(answered, guess) {
      const unanswered = mux(isEnlisted, constant(3, REGISTERED), ENLISTED);
      const next = mux(answered, statusAfterAnswer(status, guess, taken), unanswered);
      table.next.assign({ status: next, values: operands, steps: newSteps });
    },
  };
}
