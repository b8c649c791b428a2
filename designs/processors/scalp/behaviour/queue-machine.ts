import { type Blockage, Flow } from "./flow.js";
import { Ordering } from "./ordering.js";
import { type Layout, type QueueUse, recordOf } from "./queue-use.js";

/** A way in which a program misuses a queue. An origin is whatever number the caller gave with an instruction. */
export type Hazard =
  | { readonly kind: "starvation"; readonly queue: string; readonly origin: number }
  | { readonly kind: "race"; readonly queue: string; readonly origin: number; readonly rival: number }
  | ({ readonly kind: "overflow" } & Blockage);

/** Runs instructions in program order over FIFOs, and finds where the hardware would hang or depend on its delays. */
export class QueueMachine {
  private readonly values: Record<string, number[]>;
  private readonly lastOrigins: Record<string, number>;
  private readonly ordering: Ordering;
  private readonly flow: Flow;

  constructor(
    private readonly layout: Layout,
    from?: QueueMachine,
  ) {
    this.values = recordOf(layout.queues, (queue) => from?.values[queue].slice() ?? []);
    this.lastOrigins = recordOf(layout.queues, (queue) => from?.lastOrigins[queue] ?? 0);
    this.ordering = new Ordering(layout, from?.ordering);
    this.flow = new Flow(layout, from?.flow);
  }

  copy(): QueueMachine {
    return new QueueMachine(this.layout, this);
  }

  /** What a queue holds in program order, oldest first. */
  contents(queue: string): readonly number[] {
    return this.values[queue];
  }

  /** The hazards that can be told without running the instruction. */
  foresee(use: QueueUse, origin: number): Hazard | undefined {
    const empty = use.pops.find((queue) => this.values[queue].length === 0);
    if (empty !== undefined) return { kind: "starvation", queue: empty, origin };
    const queue = this.ordering.raceOf(use);
    return queue === undefined ? undefined : { kind: "race", queue, origin, rival: this.lastOrigins[queue] };
  }

  /** `compute` turns the popped values into those to push. After a hazard the machine is of no more use. */
  run(use: QueueUse, origin: number, compute: (operands: number[]) => readonly number[]): Hazard | undefined {
    const hazard = this.foresee(use, origin);
    if (hazard) return hazard;
    if (!this.flow.issue(use, origin)) return this.undelivered();
    this.ordering.run(use);
    const results = compute(use.pops.map((queue) => this.values[queue].shift()!));
    use.pushes.forEach((queue, index) => {
      this.values[queue].push(results[index]);
      this.lastOrigins[queue] = origin;
    });
    return undefined;
  }

  /** The overflow that there would be if no more instructions came. */
  undelivered(): Hazard | undefined {
    const blockage = this.flow.blockage();
    return blockage && { kind: "overflow", ...blockage };
  }

  /** Joins another path to the same place. False unless both have delivered everything and have queues as long. */
  meet(other: QueueMachine): boolean {
    const isAlike = this.layout.queues.every((queue) => this.values[queue].length === other.values[queue].length);
    if (!isAlike || this.undelivered() || other.undelivered()) return false;
    this.ordering.meet(other.ordering);
    return true;
  }
}
