import { statSync } from "node:fs";
import { LatchworkError } from "../netlist/errors.js";
import type { Workers } from "../sweep/runner.js";
import type { Task } from "../sweep/tasks.js";
import { type Reply, work } from "./sweep-worker.js";

/** Only the main thread has the real standard input. */
const staysHere = (task: Task): boolean =>
  task.kind === "trace" && (task.file === "-" || statSync(task.file, { throwIfNoEntry: false })?.isFile() === false);

export async function startWorkers(count: number): Promise<Workers> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina<Task, Reply>({
    filename: new URL("../cli/sweep-worker.cjs", import.meta.url).href,
    minThreads: 0,
    maxThreads: count,
    idleTimeout: Infinity,
    // A worker that sleeps between tasks would not pass on what a predictor prints.
    atomics: "disabled",
  });
  // A death is reported through its task.
  pool.on("error", () => undefined);
  return {
    count,
    async run(task, doing) {
      const reply = await (staysHere(task) ? work(task) : pool.run(task)).catch((error: Error) => {
        throw new LatchworkError(
          `a worker died while ${doing}: ${error.message}`,
          "The finished runs are kept, and the same command resumes.",
        );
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
