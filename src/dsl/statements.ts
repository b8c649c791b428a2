import { Cell } from "../netlist/cells.js";
import type { SourceLocation } from "../netlist/errors.js";
import { type Gates, muxOperands } from "../netlist/gates.js";
import { addTo } from "../netlist/groups.js";
import type { Net } from "../netlist/logic.js";
import type { Operand } from "../netlist/netlist.js";

export interface Assignment {
  readonly targets: readonly Net[];
  readonly values: readonly Net[];
}

export interface Arm {
  readonly condition: Net;
  readonly block: Block;
}

/** A `when` chain or a switch. The first arm whose condition holds is taken. */
export interface Branch {
  readonly source?: SourceLocation;
  readonly arms: Arm[];
  otherwise?: Block;
  /** No two conditions can hold together, so the arms need no priority. */
  exclusive: boolean;
  /**
   * The arms cover every bit pattern, or every member of an enumeration that has spare codes. The last arm then stands
   * in for `otherwise`, though for a spare code only where a wire would have no value without it.
   */
  covers?: "patterns" | "members";
}

/** The statements of a module's body or of one arm. */
export class Block {
  readonly statements: (Assignment | Branch)[] = [];
  /** Where each net has been assigned so far, here or in a block inside. */
  readonly assignedAt: Map<Net, SourceLocation | undefined> = new Map();
  private active: Net | undefined;

  constructor(
    private readonly buildCondition: () => Net,
    readonly parent?: Block,
  ) {}

  /** High while this block applies. Its gates are made only if something asks. */
  get condition(): Net {
    return (this.active ??= this.buildCondition());
  }
}

/** Stand in for the value of a net that is assigned on no path, or only on some. */
export const UNASSIGNED = -1;
export const PARTLY_ASSIGNED = -2;

type Values = Map<Net, Net>;
type Lookup = (target: Net) => Net;

export interface LoweringContext {
  gatesAt(source: SourceLocation | undefined): Gates;
  /** Whether `target` is a wire that exists only inside `block`, and so needs no value elsewhere. */
  isLocalTo(target: Net, block: Block): boolean;
  /** The same for all the nets of one wire or register. */
  wordOf(target: Net): object;
}

function chooseAmong(gates: Gates, branch: Branch, choices: readonly Net[], fallback: Net): Net {
  if (fallback < 0 || choices.some((choice) => choice < 0)) return PARTLY_ASSIGNED;
  const arms = choices
    .map((value, index) => ({ condition: branch.arms[index].condition, value }))
    .filter(({ value }) => !branch.exclusive || value !== fallback);
  if (!branch.exclusive || arms.length <= 2) {
    return arms.reduceRight((rest, { condition, value }) => gates.mux(condition, value, rest), fallback);
  }
  // A sum of products is shallow, where a chain of multiplexers would be as deep as the switch is long.
  const terms = arms.map(({ condition, value }) => gates.and(condition, value));
  const anyArm = gates.tree(
    Cell.or,
    arms.map(({ condition }) => condition),
  );
  return gates.mux(anyArm, gates.tree(Cell.or, terms), fallback);
}

interface ChosenBit {
  readonly choices: readonly Net[];
  readonly fallback: Net;
  readonly result: Net;
}

/** Makes one operator of the gates that choose a word. */
function noteChoice(gates: Gates, { arms, exclusive }: Branch, bits: readonly ChosenBit[]): void {
  const [result, fallback] = [bits.map((bit) => bit.result), bits.map((bit) => bit.fallback)];
  const choices = bits[0].choices.map((_, arm) => ({
    condition: [arms[arm].condition],
    value: bits.map((bit) => bit.choices[arm]),
  }));
  const operands =
    choices.length === 1
      ? muxOperands(choices[0].condition, choices[0].value, fallback)
      : choices
          .flatMap(({ condition, value }): Operand[] => [
            ["if", condition],
            ["then", value],
          ])
          .concat([["else", fallback]]);
  gates.operator(choices.length === 1 ? "mux" : exclusive ? "switch" : "when", operands, result);
}

function lowerBranch(branch: Branch, before: Lookup, context: LoweringContext): Values {
  const blocks = branch.arms.map((arm) => arm.block).concat(branch.otherwise ?? []);
  const outcomes = blocks.map((block) => lowerBlock(block, before, context));
  const gates = context.gatesAt(branch.source);
  const merged: Values = new Map();
  const words = new Map<object, ChosenBit[]>();
  outcomes.forEach((outcome, index) => {
    for (const [target, value] of outcome) {
      if (merged.has(target)) continue;
      if (context.isLocalTo(target, blocks[index])) {
        merged.set(target, value);
        continue;
      }
      const choices = outcomes.map((each) => each.get(target) ?? before(target));
      const fallback =
        branch.otherwise || branch.covers === "patterns" || (branch.covers && before(target) < 0)
          ? choices.pop()!
          : before(target);
      const result = chooseAmong(gates, branch, choices, fallback);
      merged.set(target, result);
      addTo(words, context.wordOf(target), { choices, fallback, result });
    }
  });
  for (const bits of words.values()) if (bits.length > 1) noteChoice(gates, branch, bits);
  return merged;
}

/** Turns a block's assignments into multiplexers, and gives the value that each assigned net ends with. */
export function lowerBlock(block: Block, before: Lookup, context: LoweringContext): Values {
  const values: Values = new Map();
  const soFar: Lookup = (target) => values.get(target) ?? before(target);
  for (const statement of block.statements) {
    if ("arms" in statement)
      lowerBranch(statement, soFar, context).forEach((value, target) => values.set(target, value));
    else statement.targets.forEach((target, bit) => values.set(target, statement.values[bit]));
  }
  return values;
}
