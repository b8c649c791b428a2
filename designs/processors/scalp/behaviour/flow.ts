import { type Layout, type QueueUse, recordOf } from "./queue-use.js";

const QUEUE_DEPTH = 2;
/** An instruction queue of two, and the instruction at work. The branch unit takes one only when it can finish it. */
const UNIT_DEPTH = 3;
/** These are not reached through a result queue and a bus. */
const DIRECT_QUEUES = ["CBRAN", "CMOVE", "LINK"];

interface Job {
  readonly use: QueueUse;
  readonly origin: number;
  readonly age: number;
}

interface Result {
  readonly queue: string;
  readonly job: Job;
}

interface UnitState {
  readonly jobs: Job[];
  /** How many results the first job has sent. */
  sent: number;
  resultQueue: Result | undefined;
}

/** The oldest value that cannot be delivered, and the origins of those that fill its queue. */
export interface Blockage {
  readonly queue: string;
  readonly origin: number;
  readonly holders: readonly number[];
}

/**
 * The queues at their real depths, without time. Without races, whatever can move will move sooner or later, so one
 * order of moves stands for all. Instructions are issued strictly in order, which asks the least of an issuer.
 */
export class Flow {
  private readonly units: Record<string, UnitState>;
  private readonly queues: Record<string, number[]>;
  private issued: number;

  constructor(
    private readonly layout: Layout,
    from?: Flow,
  ) {
    this.units = recordOf(layout.units, (name) => {
      const { jobs = [], sent = 0, resultQueue } = from?.units[name] ?? {};
      return { jobs: jobs.slice(), sent, resultQueue };
    });
    this.queues = recordOf(layout.queues, (queue) => from?.queues[queue].slice() ?? []);
    this.issued = from?.issued ?? 0;
  }

  /** False if the instruction can never be issued, or is a branch that can never finish. */
  issue(use: QueueUse, origin: number): boolean {
    const { jobs } = this.units[use.unit];
    jobs.push({ use, origin, age: this.issued++ });
    for (let hasMoved = true; hasMoved;) {
      hasMoved = false;
      for (const name of this.layout.units) while (this.advance(this.units[name])) hasMoved = true;
    }
    return jobs.length <= (use.unit === "branch" ? 0 : UNIT_DEPTH);
  }

  /** Nothing, if every instruction so far has finished and every result has arrived. */
  blockage(): Blockage | undefined {
    const waiting = Object.values(this.units).flatMap(({ jobs, sent, resultQueue }) => {
      const job = jobs.at(0);
      const queue = job && this.hasOperands(job) ? job.use.pushes[sent] : undefined;
      return resultQueue ?? (queue === undefined ? [] : { queue, job: job! });
    });
    const oldest = waiting.sort((a, b) => a.job.age - b.job.age).at(0);
    return oldest && { queue: oldest.queue, origin: oldest.job.origin, holders: this.queues[oldest.queue] };
  }

  private hasOperands({ use }: Job): boolean {
    return use.pops.every((queue) => this.queues[queue].length > 0);
  }

  private deliver({ queue, job }: Result): boolean {
    const hasRoom = this.queues[queue].length < QUEUE_DEPTH;
    if (hasRoom) this.queues[queue].push(job.origin);
    return hasRoom;
  }

  /** Makes one move, if the unit has one. */
  private advance(unit: UnitState): boolean {
    if (unit.resultQueue && this.deliver(unit.resultQueue)) {
      unit.resultQueue = undefined;
      return true;
    }
    const job = unit.jobs.at(0);
    if (!job || !this.hasOperands(job)) return false;
    const queue = job.use.pushes.at(unit.sent);
    if (queue === undefined) {
      // Operands keep their places until the last result has gone.
      for (const each of job.use.pops) this.queues[each].shift();
      unit.jobs.shift();
      unit.sent = 0;
      return true;
    }
    if (unit.resultQueue) return false;
    if (!DIRECT_QUEUES.includes(queue)) unit.resultQueue = { queue, job };
    else if (!this.deliver({ queue, job })) return false;
    unit.sent++;
    return true;
  }
}
