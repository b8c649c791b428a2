import { cast, type Channel, mux, shapeOf } from "latchwork";
import { compute, conditional, discard, fork, latchStage, selectOutput } from "latchwork/parts";
import { onlyIf } from "../../../shared/circuits/words.js";
import type { HadesParameters } from "../parameters.js";
import type { Order } from "./forwarding.js";
import type { Ready } from "./register-stage.js";
import { EXECUTORS, NO_UNIT, type Outcome, PRODUCERS, type Task } from "./signals.js";

export interface Issue {
  readonly tasks: readonly Channel<Task>[];
  /** For each forwarding register, if there are any. */
  readonly orders: readonly Channel<Order>[];
  readonly outcomes: Channel<Outcome>;
}

/** The last stage of ID2: an instruction goes to its unit, its orders to the forwarding registers, and its outcome to ID1. */
export function issue({ forwarding, codeBits }: HadesParameters, ready: Channel<Ready>): Issue {
  const { unit: chosen, overwrites, concerns, task, isBranch, taken, isComputed } = ready.data;
  const producers = forwarding ? PRODUCERS : [];
  const [toUnit, toBranch, ...toProducers] = fork("issue", compute("issuing", ready), 2 + producers.length);

  const ways = selectOutput("unit", toUnit, chosen, NO_UNIT + 1);
  discard(ways.pop()!);
  // Empty latches are open, so the multiplier would otherwise switch for every other unit's operands.
  const multiplies = chosen.eq(EXECUTORS.indexOf("multiply"));
  const quiet = cast(shapeOf(task), onlyIf(multiplies, task.asUnsigned()));
  const tasks = ways.map((way, unit) =>
    compute(`${EXECUTORS[unit]}Task`, way, EXECUTORS[unit] === "multiply" ? quiet : task),
  );

  const sources = task.fromA.or(task.fromB);
  const orders = toProducers.map((turn, at) => {
    const order = { consumer: mux(sources.bit(at), chosen, NO_UNIT), overwrites: overwrites.bit(at) };
    const wanted = conditional(`${producers[at]}Ordered`, turn, concerns.bit(at));
    return compute(`${producers[at]}Order`, wanted, order);
  });

  const branches = conditional("branches", toBranch, isBranch);
  const outcome = compute("outcome", branches, { taken, isComputed, target: task.a.slice(codeBits - 1, 2) });
  return { tasks, orders, outcomes: latchStage("branchUnit", outcome) };
}
