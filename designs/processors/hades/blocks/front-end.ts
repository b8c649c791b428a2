import {
  bundle,
  type Channel,
  channel,
  channelInput,
  channelOutput,
  concat,
  constant,
  defineModule,
  type ModuleOf,
  mux,
  unsigned,
} from "latchwork";
import {
  compute,
  conditional,
  decouple,
  discard,
  fork,
  join,
  latchStage,
  merge,
  selectOutput,
  selfTimedAdder,
} from "latchwork/parts";
import { onlyIf, signExtended } from "../../../shared/circuits/words.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { queue } from "../../clockless/flow.js";
import { type Command, commandShape } from "../../clockless/host.js";
import { FIELDS } from "../isa.js";
import { loadedMemory } from "./loaded-memory.js";
import { type Fetched, fetchedShape, fieldOf, operationsOf, type Outcome, outcomeShape } from "./signals.js";

type Inputs = { loads: Channel<Command>; starts: Channel<undefined>; outcomes: Channel<Outcome> };

/**
 * IF and ID1. One token goes round a ring with the address to fetch and what is left of a delay region, so nothing is
 * fetched that will not run. At the end of a region it waits for the branch's outcome, and at a trap it ends.
 */
export function FrontEnd(sizes: MemorySizes): ModuleOf<Inputs, { fetched: Channel<Fetched> }> {
  const [addressBits, countBits] = [sizes.codeBits - 2, FIELDS.count[1]];
  const ports = {
    loads: channelInput(commandShape(sizes)),
    starts: channelInput(),
    outcomes: channelInput(outcomeShape(sizes)),
    fetched: channelOutput(fetchedShape(sizes)),
  };
  return defineModule("FrontEnd", ports, (io) => {
    const code = loadedMemory("code", addressBits, io.loads);
    const next = channel("next", bundle({ address: unsigned(addressBits), left: unsigned<number>(countBits) }));
    const wanted = latchStage("wanted", next);
    const { address: index, left: before } = wanted.data;
    const read = {
      instruction: code.read(index),
      address: index,
      following: index.add(1),
      isLast: before.eq(1),
      left: onlyIf(before.any(), before.sub(1)),
    };
    const current = latchStage("current", compute("read", wanted, read));

    const { instruction, address, following, isLast, left } = current.data;
    const is = operationsOf(instruction);
    const isBranch = is("bt", "bf", "bsr", "jr");
    const count = mux(is("jr"), fieldOf(instruction, "countOfJr"), fieldOf(instruction, "count"));
    const [passed, stepping, aiming] = fork("uses", compute("arrived", current), 3);
    // The last instruction of a region must go on to ID2 while its other uses wait for the outcome.
    io.fetched.assign(compute("decoded", decouple("passing", passed), { instruction, following }));

    const distance = signExtended(fieldOf(instruction, "immediate"), addressBits);
    const total = selfTimedAdder(
      "adder",
      conditional("branches", aiming, isBranch, { decoupled: false }),
      address,
      distance,
    );
    const target = queue("target", compute("relative", total, total.data.sum), 1).out;

    const [goesOn, ends, traps] = selectOutput("step", stepping, concat(is("trap"), isLast), 3);
    discard(traps);
    const resolved = join("resolved", { ends, target, outcome: io.outcomes });
    const { outcome } = resolved.data;
    const destination = mux(outcome.isComputed, outcome.target, resolved.data.target);
    const none = constant<number>(countBits, 0);
    next.assign(
      merge("choice", [
        compute("first", io.starts, { address: constant(addressBits, 0), left: none }),
        compute("inOrder", goesOn, { address: following, left: mux(isBranch, count, left) }),
        compute("afterRegion", resolved, { address: mux(outcome.taken, destination, following), left: none }),
      ]),
    );
  });
}
