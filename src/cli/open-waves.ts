import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { withFile } from "../formats/file-errors.js";
import { GENERATED_VIEW, gtkwaveView } from "../formats/gtkwave/view.js";
import { shellWord } from "../formats/shell.js";
import { writeWholeFile } from "../formats/write-file.js";
import { loadBuiltIn } from "../netlist/built-in-modules.js";
import { warn } from "./output.js";

/** A GTKWave that cannot start, for want of a display, has said so by then. */
const START_MILLISECONDS = 1000;

const HOW_TO_INSTALL: Readonly<Record<string, string | undefined>> = {
  darwin: "Install it with: brew install gtkwave",
  win32: "Install it with MSYS2: pacman -S mingw-w64-x86_64-gtkwave",
};
const ON_LINUX = "Install it with: sudo apt install gtkwave (or dnf install gtkwave)";

/** GTKWave drops our first line when it saves a view, so one without it holds the user's own changes. */
async function viewFor(dump: string): Promise<string> {
  const view = `${dump.replace(/\.vcd$/i, "")}.gtkw`;
  const isOurs =
    !existsSync(view) || withFile("read", view, () => readFileSync(view, "utf8")).startsWith(GENERATED_VIEW);
  if (isOurs) writeWholeFile(view, await gtkwaveView(dump));
  return view;
}

/** Starts GTKWave on a dump, and leaves it running. */
export async function openWaves(dump: string): Promise<void> {
  const view = await viewFor(dump);
  const viewer = loadBuiltIn("node:child_process").spawn("gtkwave", [resolve(dump), resolve(view)], {
    detached: true,
    stdio: "ignore",
  });
  const problem = await new Promise<string | undefined>((settle) => {
    const timer = setTimeout(() => settle(undefined), START_MILLISECONDS);
    const end = (text: string | undefined): void => (clearTimeout(timer), settle(text));
    viewer.on("error", ({ code, message }: NodeJS.ErrnoException) =>
      end(
        code === "ENOENT"
          ? `GTKWave is not installed, or not on the PATH\n  ${HOW_TO_INSTALL[process.platform] ?? ON_LINUX}`
          : `GTKWave cannot start: ${message}`,
      ),
    );
    // Without a display it ends with status 0, but so does the launcher that stands for it on other systems.
    const hasFailed = (status: number | null): boolean => status !== 0 || process.platform === "linux";
    viewer.on("exit", (status) =>
      end(hasFailed(status) ? "GTKWave ended at once; it may have found no display" : undefined),
    );
  });
  viewer.unref();
  if (problem) warn(`${problem}\n  Then run: gtkwave ${shellWord(dump)} ${shellWord(view)}`);
  else console.error(`Opened ${dump} in GTKWave. After another run, Ctrl+Shift+R reloads it there.`);
}
