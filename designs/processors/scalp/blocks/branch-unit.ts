import {
  type Bit,
  type Bundle,
  type Channel,
  channelInput,
  channelOutput,
  concat,
  constant,
  defineModule,
  type ModuleOf,
  mux,
  type Shape,
  type UInt,
} from "latchwork";
import {
  compute,
  conditional,
  discard,
  fork,
  merge,
  selectOutput,
  selfTimedAdder,
  sequence,
  variable,
} from "latchwork/parts";
import { instructionShape } from "../../../scalp-issuer/ports.js";
import { decoderOf } from "../../../shared/circuits/decoder.js";
import { signExtended } from "../../../shared/circuits/words.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { withNeeded } from "../../clockless/flow.js";
import { BRANCH_OPERATIONS, FIG_CHUNKS, SPECIAL_CHUNKS } from "../isa.js";
import { issuerParameters } from "./fetcher.js";
import { COLUMN_BITS } from "./signals.js";

export type IssuedBranch = Bundle<{ chunk: UInt; hasImmediate: Bit; immediate: UInt; address: UInt; column: UInt }>;

/** The address of the instruction after a branch, which may be in the next group. */
function linkOf({ address, column, hasImmediate }: IssuedBranch): UInt {
  const next = column.add(mux(hasImmediate, constant<number>(COLUMN_BITS, 2), 1));
  const wraps = next.ge(FIG_CHUNKS);
  return mux(wraps, concat(address.add(1), next.sub(FIG_CHUNKS)), concat(address, next));
}

type Inputs = {
  instructions: Channel<IssuedBranch>;
  conditions: Channel<Bit>;
  addresses: Channel<UInt>;
  starts: Channel<undefined>;
};
type Outputs = { taken: Channel<Bit>; targets: Channel<UInt>; links: Channel<UInt>; halts: Channel<undefined> };

/** It has no queue, so the issuer waits for each outcome. To the issuer a HALT is a branch to 0, taken at the next start. */
export function BranchUnit(sizes: MemorySizes): ModuleOf<Inputs, Outputs> {
  const { codeBits } = sizes;
  const ports = {
    instructions: channelInput(instructionShape(issuerParameters(sizes), "branch") as Shape<IssuedBranch>),
    conditions: channelInput(1),
    addresses: channelInput(codeBits),
    starts: channelInput(),
    taken: channelOutput(1),
    targets: channelOutput(codeBits),
    links: channelOutput(codeBits),
    halts: channelOutput(),
  };
  return defineModule("BranchUnit", ports, (io) => {
    const { chunk, hasImmediate, immediate, address } = io.instructions.data;
    const is = decoderOf(chunk.slice(8, 7), BRANCH_OPERATIONS);
    const column = chunk.truncate(COLUMN_BITS);
    const current = compute("current", io.instructions, {
      tests: is("BRT", "BRF"),
      returns: column.eq(SPECIAL_CHUNKS.BRC),
      halts: column.eq(SPECIAL_CHUNKS.HALT),
      links: is("BRL"),
    });
    const { tests, returns, halts, links } = current.data;
    const work = withNeeded("work", current, [
      [io.conditions, tests],
      [io.addresses, returns],
    ]);
    const [branching, halting] = selectOutput("kind", work, halts);

    const decided = compute("decided", branching, tests.not().or(io.conditions.data.xor(is("BRF"))));
    const [outcomes, jumping, linking] = fork("tasks", decided, 3);
    io.links.assign(
      compute("link", conditional("linking", linking, links, { decoupled: false }), linkOf(io.instructions.data)),
    );
    const [stays, jumps] = selectOutput("direction", jumping, decided.data);
    discard(stays);
    const [relative, computed] = selectOutput("form", jumps, returns);
    const low = chunk.slice(6, 3);
    const distance = concat(mux(hasImmediate, immediate, low.msb().repeat(immediate.width)), low);
    const total = selfTimedAdder("adder", relative, address, signExtended(distance, address.width));

    const [noted, announced] = sequence("halt", halting);
    const hasHalted = variable("hasHalted", compute("noted", noted, constant(1, 1)));
    io.halts.assign(announced);
    const [restarts, resumes] = fork("start", io.starts);
    io.taken.assign(
      merge("outcomes", [outcomes, compute("resumed", conditional("again", resumes, hasHalted), constant(1, 1))]),
    );
    io.targets.assign(
      merge("anyTarget", [
        compute("relativeTarget", total, concat(total.data.sum, column)),
        compute("computedTarget", computed, io.addresses.data),
        compute("firstTarget", restarts, constant(codeBits, 0)),
      ]),
    );
  });
}
