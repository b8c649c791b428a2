// Worker threads that a synchronous caller can use. They are handed compiled code and shared memory, and load nothing.
import type { Worker } from "node:worker_threads";
import { loadBuiltIn } from "../../netlist/built-in-modules.js";
import { LatchworkError } from "../../netlist/errors.js";

/** One call of a program's `run`. */
export interface Job {
  readonly module: WebAssembly.Module | undefined;
  readonly memory: WebAssembly.Memory;
  readonly parameters: readonly [inputRow: number, outputRow: number, count: number];
  /** How much work it is. */
  readonly nodes: number;
  runHere(): number;
  /** Takes what `run` returned, and gives the number of cycles done. */
  finish(undone: number): number;
}

/** What a job's slot holds until it holds the result, which is never negative. */
const [WAITING, TAKEN, FAILED] = [-1, -2, -3];

/** Tests lower these. */
export const THREADING = {
  /** Starting a worker takes about as long as this many nodes do. */
  nodesBeforeStarting: 1e8,
  /** A job takes well under a second. Nothing else tells a synchronous caller that a worker has died in one. */
  millisecondsBeforeGivingUp: 30_000,
  mostThreads: (): number => loadBuiltIn("node:os").availableParallelism(),
};

const WORKER_SOURCE = `
require("node:worker_threads").parentPort.on("message", ({ jobs, slots }) => {
  for (let index = jobs.length - 1; index >= 0; index--) {
    if (Atomics.compareExchange(slots, index, ${WAITING}, ${TAKEN}) !== ${WAITING}) continue;
    const { module, memory, parameters } = jobs[index];
    let result = ${FAILED};
    try {
      result = new WebAssembly.Instance(module, { env: { memory } }).exports.run(...parameters);
    } finally {
      Atomics.store(slots, index, result);
      Atomics.notify(slots, index);
    }
  }
});`;

const WAIT_MILLISECONDS = 100;

/** It counts short waits, so that time for which the process was suspended is not held against the worker. */
function resultIn(slots: Int32Array, index: number): number {
  for (let waited = 0; waited < THREADING.millisecondsBeforeGivingUp; waited += WAIT_MILLISECONDS)
    if (Atomics.wait(slots, index, TAKEN, WAIT_MILLISECONDS) !== "timed-out") break;
  const result = Atomics.load(slots, index);
  if (result >= 0) return result;
  throw new LatchworkError(
    "a worker thread died while it ran some lanes",
    "It may have run out of memory. Up to 128 lanes need no threads.",
  );
}

/** This thread takes jobs too, so a worker that is slow to start, or cannot start at all, holds nothing up. */
export class Threads {
  private readonly workers: Worker[] = [];
  private nodesRun: number = 0;
  private canStart: boolean = true;

  /** Gives what each job's `run` returned. */
  run(jobs: readonly Job[]): number[] {
    for (const { nodes } of jobs) this.nodesRun += nodes;
    if (jobs.length < 2 || this.nodesRun < THREADING.nodesBeforeStarting || jobs.some(({ module }) => !module))
      return jobs.map((job) => job.runHere());
    const helpers = Math.min(jobs.length, THREADING.mostThreads()) - 1;
    while (this.canStart && this.workers.length < helpers) this.start();
    const slots = new Int32Array(new SharedArrayBuffer(4 * jobs.length)).fill(WAITING);
    const message = { slots, jobs: jobs.map(({ module, memory, parameters }) => ({ module, memory, parameters })) };
    for (const worker of this.workers) worker.postMessage(message);
    jobs.forEach((job, index) => {
      if (Atomics.compareExchange(slots, index, WAITING, TAKEN) === WAITING) slots[index] = job.runHere();
    });
    return jobs.map((_, index) => resultIn(slots, index));
  }

  stop(): void {
    for (const worker of this.workers.splice(0)) void worker.terminate();
  }

  private start(): void {
    try {
      const { Worker } = loadBuiltIn("node:worker_threads");
      const worker = new Worker(WORKER_SOURCE, { eval: true, execArgv: [], env: {} });
      // A failure within a job shows in its slot, and any other leaves the jobs to this thread.
      worker.on("error", () => undefined).unref();
      this.workers.push(worker);
    } catch {
      this.canStart = false;
    }
  }
}

export function withThreads<T>(action: (threads: Threads) => T): T {
  const threads = new Threads();
  try {
    return action(threads);
  } finally {
    threads.stop();
  }
}
