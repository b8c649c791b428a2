// Ctrl-C must end a long synchronous run at once, so it cannot have a handler. A draft that it leaves is removed by a
// second process, which waits for this one to end.
import { loadBuiltIn } from "../netlist/built-in-modules.js";

/** A shorter file is written in a millisecond, which is less than a janitor takes to start. */
export const LONG_FILE_BYTES = 1 << 20;

/** Has a file removed if this process ends before the returned function is called. */
export function removeIfKilled(file: string): () => void {
  const script = `const fs = require("node:fs"); try { fs.readFileSync(0); fs.rmSync(${JSON.stringify(file)}); } catch {}`;
  try {
    // It holds standard error open, so whoever reads that to its end also waits for the file to go.
    const janitor = loadBuiltIn("node:child_process").spawn(process.execPath, ["--eval", script], {
      detached: true,
      windowsHide: true,
      env: { ...process.env, NODE_OPTIONS: "" },
      stdio: ["pipe", "ignore", "inherit"],
    });
    janitor.on("error", () => undefined).unref();
    return () => void (janitor.pid !== undefined && janitor.kill("SIGKILL"));
  } catch {
    // The file can be written without one.
    return () => undefined;
  }
}
