import type { Bundle, Channel, UInt } from "latchwork";
import { compute, decouple, latchStage, selectOneHot } from "latchwork/parts";
import { withNeeded } from "../../clockless/flow.js";
import type { Task } from "./signals.js";

/** One forwarding register, as one unit sees it. */
export interface Forward {
  readonly turns: Channel<undefined>;
  readonly value: UInt;
}

/**
 * A task waits at its unit for the operands that are forwarded, while later ones go to other units. `pick` gives the
 * fields that the unit needs, with as many bits of `a` and `b` as it does.
 */
export function awaitOperands<Fields extends Record<string, UInt>>(
  tasks: Channel<Task>,
  forwards: readonly Forward[],
  pick: (task: Task) => Fields & { a: UInt; b: UInt },
): Channel<Bundle<Fields>> {
  const fields = pick(tasks.data);
  const entry = decouple("entry", compute("offered", tasks));
  if (forwards.length === 0) return latchStage("operands", compute("fields", entry, fields as Fields));
  const { fromA, fromB } = tasks.data;
  const task = latchStage("task", compute("fields", entry, { ...fields, fromA, fromB }));
  const held = task.data as unknown as Readonly<Record<string, UInt>>;
  const needs = held.fromA.or(held.fromB);
  const arrived = withNeeded(
    "arrived",
    task,
    forwards.map(({ turns }, producer) => [turns, needs.bit(producer)]),
  );
  const filled = (given: UInt, from: UInt): UInt =>
    given.or(selectOneHot(forwards.map(({ value }, producer) => [from.bit(producer), value.truncate(given.width)])));
  const own = Object.fromEntries(Object.keys(fields).map((key) => [key, held[key]]));
  const whole = { ...own, a: filled(held.a, held.fromA), b: filled(held.b, held.fromB) };
  return latchStage("operands", compute("whole", arrived, whole as unknown as Fields));
}
