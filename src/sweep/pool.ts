import { statSync } from "node:fs";
import { findUserFrame } from "../dsl/caller.js";
import { LatchworkError, showHostValue } from "../netlist/errors.js";
import { RESUMES } from "./journal.js";
import type { Outcome, Task } from "./tasks.js";

/** An error loses its class between threads, so ours travel as their fields. */
export type Reply =
  Outcome | { readonly refusal: Pick<LatchworkError, "problem" | "cure" | "location"> } | { readonly thrown: unknown };

/** What the workers run: a script that exports `work`, which never throws. */
interface WorkerCode {
  readonly script: URL;
  readonly work: (task: Task) => Promise<Reply>;
}

export interface Workers {
  readonly count: number;
  /** `doing` says what the task is, for the message if it fails. */
  run(task: Task, doing: string): Promise<Outcome>;
  stop(): Promise<void>;
}

/** Only the main thread has the real standard input. */
const staysHere = (task: Task): boolean =>
  task.kind === "trace" && (task.file === "-" || statSync(task.file, { throwIfNoEntry: false })?.isFile() === false);

function deathError(thrown: unknown, doing: string): LatchworkError {
  const { code, message = showHostValue(thrown), stack = "" } = (thrown ?? {}) as Partial<NodeJS.ErrnoException>;
  const isOutOfMemory = code === "ERR_WORKER_OUT_OF_MEMORY";
  const cure = isOutOfMemory ? "Give Node more, as in NODE_OPTIONS=--max-old-space-size=8000. " : "";
  return new LatchworkError(
    `a worker died while ${doing}: ${isOutOfMemory ? "it ran out of memory" : message}`,
    `${cure}${RESUMES}`,
    findUserFrame(stack),
  );
}

export async function startWorkers(count: number, { script, work }: WorkerCode): Promise<Workers> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina<Task, Reply>({
    filename: script.href,
    minThreads: 0,
    maxThreads: count,
    idleTimeout: Infinity,
    // A worker that sleeps between tasks would not pass on what a predictor prints.
    atomics: "disabled",
  });
  // A worker that dies without a task, as it starts or between two, would otherwise leave the queue waiting.
  const idleDeath = new Promise<never>((_, reject) => pool.on("error", reject));
  idleDeath.catch(() => undefined);
  return {
    count,
    async run(task, doing) {
      const reply = await (staysHere(task) ? work(task) : Promise.race([pool.run(task), idleDeath])).catch((thrown) => {
        throw deathError(thrown, doing);
      });
      if ("entry" in reply) return reply;
      if ("thrown" in reply) throw reply.thrown;
      const { problem, cure, location } = reply.refusal;
      throw new LatchworkError(
        location || task.kind === "trace" ? problem : `${problem}, while ${doing}`,
        cure,
        location,
      );
    },
    stop: () => pool.destroy(),
  };
}
