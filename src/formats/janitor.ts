// Ctrl-C must end a long synchronous run at once, so it cannot have a handler, and it may even cut a write short. What
// has to be tidied then is left to a second process, which waits for this one to end.
import type * as fs from "node:fs";
import { loadBuiltIn } from "../netlist/built-in-modules.js";

/** A shorter file is written in a millisecond, which is less than a janitor takes to start. */
export const LONG_FILE_BYTES = 1 << 20;

export type FileCalls = Pick<typeof fs, "fstatSync" | "ftruncateSync" | "readSync" | "rmSync">;

/** Where the janitor finds a descriptor that it is given. */
const SHARED_DESCRIPTOR = 3;

/**
 * Has `chore` done to a path or a descriptor if this process ends before the returned function is called. The chore travels
 * as source text, so it may use only its arguments and Node's globals.
 */
export function startJanitor<File extends string | number>(
  chore: (calls: FileCalls, file: File) => void,
  file: File,
): () => void {
  const shared = typeof file === "number" ? [file] : [];
  const script = `const fs = require("node:fs");
    try { fs.readFileSync(0); (${chore.toString()})(fs, ${JSON.stringify(shared.length > 0 ? SHARED_DESCRIPTOR : file)}); } catch {}`;
  try {
    // It holds standard error open, so whoever reads that to its end also waits for the chore.
    const janitor = loadBuiltIn("node:child_process").spawn(process.execPath, ["--eval", script], {
      detached: true,
      windowsHide: true,
      env: { ...process.env, NODE_OPTIONS: "" },
      stdio: ["pipe", "ignore", "inherit", ...shared],
    });
    janitor.on("error", () => undefined).unref();
    return () => void (janitor.pid !== undefined && janitor.kill("SIGKILL"));
  } catch {
    // The file can be written without one.
    return () => undefined;
  }
}
