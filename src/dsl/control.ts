import { Cell } from "../netlist/cells.js";
import { showHostValue } from "../netlist/errors.js";
import type { Integer } from "../netlist/integers.js";
import { HIGH, type Net } from "../netlist/logic.js";
import type { EnumValue } from "./aggregates.js";
import type { Bit, Bits } from "./bits.js";
import { caller, designError } from "./caller.js";
import { currentModule, type ModuleBuild } from "./module-build.js";
import { countMatches, covers, matchPattern, overlap, parsePattern, type Pattern } from "./pattern.js";
import { Block, type Branch } from "./statements.js";
import { strictObject } from "./strict-object.js";
import { bitOf, constantFor, netsOf, type Value, WIRING } from "./value.js";

/** Adds the arms of one branch. */
class BranchWriter {
  readonly branch: Branch = { source: caller(), arms: [], exclusive: false };
  private readonly module: ModuleBuild = currentModule();
  private readonly outer: Block = this.module.block;

  constructor() {
    this.outer.statements.push(this.branch);
  }

  /** Without a condition, the arm is taken when no other is. */
  addArm(condition: Net | undefined, body: () => void): void {
    if (typeof body !== "function") {
      throw designError(`a branch needs a function, not ${showHostValue(body)}`, "Write when(condition, () => ...).");
    }
    if (this.branch.otherwise || currentModule().block !== this.outer) {
      throw designError(
        "this branch is already closed",
        "Chain each arm straight after the last, with .otherwise() at the end.",
      );
    }
    const earlier = this.branch.arms.length;
    const block = new Block(() => {
      const gates = this.module.gates(this.branch.source);
      const rivals = condition !== undefined && this.branch.exclusive ? [] : this.branch.arms.slice(0, earlier);
      const passedOver = gates.not(
        gates.tree(
          Cell.or,
          rivals.map((arm) => arm.condition),
        ),
      );
      return gates.and(this.outer.condition, passedOver, condition ?? HIGH);
    }, this.outer);
    if (condition === undefined) this.branch.otherwise = block;
    else this.branch.arms.push({ condition, block });
    this.module.within(block, body);
  }
}

/** The further arms of a `when`. The first whose condition is high is taken. */
export interface WhenChain {
  elseWhen(condition: Bit, body: () => void): WhenChain;
  otherwise(body: () => void): void;
}

/** The assignments, memory writes and assertions in `body` apply only while `condition` is high. Later ones win. */
export function when(condition: Bit, body: () => void): WhenChain {
  const writer = new BranchWriter();
  const chain: WhenChain = {
    elseWhen: (next, nextBody) => {
      writer.addArm(bitOf(next, "when()"), nextBody);
      return strict;
    },
    otherwise: (lastBody) => writer.addArm(undefined, lastBody),
  };
  const strict = strictObject(chain, "when()", "arm");
  chain.elseWhen(condition, body);
  return strict;
}

/** The arms of a `switchOn`. */
export interface SwitchChain<Match> {
  case(match: Match | readonly Match[], body: () => void): SwitchChain<Match>;
  otherwise(body: () => void): void;
}

/**
 * Takes the first case that matches `subject`. A case is a member of an enumeration, a number, a pattern such as
 * `"10??"`, or a list of them. Cases that cover every value need no `otherwise`.
 */
export function switchOn<Name extends string>(subject: EnumValue<Name>): SwitchChain<Name>;
export function switchOn(subject: Bits): SwitchChain<Integer | string>;
export function switchOn(subject: Value): SwitchChain<Integer | string> {
  const nets = netsOf(subject, "switchOn()");
  const { layout } = subject[WIRING];
  const writer = new BranchWriter();
  const { branch } = writer;
  branch.exclusive = true;
  const seen: Pattern[] = [];
  const valueCount = layout.kind === "enum" ? BigInt(Object.keys(layout.codes).length) : 1n << BigInt(layout.width);
  let unmatched = valueCount;

  const readMatch = (match: Integer | string): Pattern => {
    const pattern =
      typeof match === "string" && layout.kind !== "enum"
        ? parsePattern(match, layout.width)
        : constantFor(layout, match, "the case");
    if (seen.some((earlier) => covers(earlier, pattern))) {
      throw designError(
        `case ${showHostValue(match)} can never be taken: an earlier one matches first`,
        "Remove it, or move it up.",
      );
    }
    if (seen.some((earlier) => overlap(earlier, pattern))) branch.exclusive = false;
    else unmatched -= countMatches(pattern);
    seen.push(pattern);
    return pattern;
  };

  const chain: SwitchChain<Integer | string> = {
    case: (match, body) => {
      const gates = currentModule().gates();
      const hits = [match].flat().map((each) => matchPattern(gates, nets, readMatch(each)));
      writer.addArm(gates.tree(Cell.or, hits), body);
      if (unmatched === 0n) branch.covers = valueCount === 1n << BigInt(layout.width) ? "patterns" : "members";
      return strict;
    },
    otherwise: (body) => writer.addArm(undefined, body),
  };
  const strict = strictObject(chain, "switchOn()", "arm");
  return strict;
}
