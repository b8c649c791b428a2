// The manual's shell commands, in a project that holds its examples and a stand-in for each file that it assumes.
import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { ROOT } from "../support/helpers.js";
import { BLOCKS, MANUAL_FILES } from "../support/manual.js";
import { peer, shared } from "../support/peers.js";
import { userProject } from "../support/project.js";

/** `install.test.ts` runs `init`, and there is no cluster to run Slurm's commands. */
const COMMANDS = BLOCKS.filter(({ language, code }) => language === "sh" && !/ init\b|sbatch/.test(code))
  .flatMap(({ page, code }) => code.split("\n").map((line) => ({ page, line })))
  .filter(({ line }) => line.includes("latchwork "));

/** The designs' own tests try hundreds of faults and lanes. */
const shortened = (line) => line.replace(/(--faults|--lanes) \d+/, "$1 2");

function standIns() {
  const branches = gunzipSync(readFileSync(shared("data/traces/ncsu/gcc_trace.txt.gz"))).toString();
  const trace = `${branches.split("\n", 5000).join("\n")}\n`;
  const timing = (path) => readFileSync(shared(`data/timing/${path}`));
  return {
    "bin/latchwork": `#!/bin/sh\nexec '${process.execPath}' '${join(ROOT, "dist/src/cli/main.cjs")}' "$@"\n`,
    "bin/npx": '#!/bin/sh\nexec "$@"\n',
    "gcc.txt.gz": gzipSync(trace),
    "traces/gcc.txt": trace,
    "my-predictor.ts": MANUAL_FILES["gselect.ts"],
    "sort.s": readFileSync(join(ROOT, "designs/processors/mips/programs/sort.s")),
    "mine.csv": "X,,X\n,X,\n",
    "gcd.v": timing("openroad/gcd_sky130hd.v"),
    "gcd.sdc": "create_clock -name core_clock -period 5 [get_ports clk]\n",
    "sky130.lib.gz": timing("sky130hd_tt.lib.gz"),
    "sdf.tcl":
      "read_liberty sky130.lib\nread_verilog gcd.v\nlink_design gcd\nread_sdc gcd.sdc\nwrite_sdf gcd.sdf\nexit\n",
    "sky130.lib": gunzipSync(timing("sky130hd_tt.lib.gz")),
  };
}

test("every command in the manual runs, and only the one that shows a race fails its check", () => {
  const cwd = userProject({ ...MANUAL_FILES, ...standIns() });
  for (const name of ["latchwork", "npx"]) chmodSync(join(cwd, "bin", name), 0o755);
  symlinkSync(join(ROOT, "designs"), join(cwd, "designs"));
  peer("sta", ["-no_splash", "-no_init", "sdf.tcl"], cwd);
  const env = { ...process.env, PATH: join(cwd, "bin") + delimiter + process.env.PATH };
  // One page's commands may use another's trace.
  const writesTrace = ({ line }) => Number(line.includes("--trace "));
  const failures = COMMANDS.toSorted((a, b) => writesTrace(b) - writesTrace(a)).flatMap(({ page, line }) => {
    const { status, stderr } = spawnSync("bash", ["-c", shortened(line)], { cwd, env, encoding: "utf8" });
    return status === (line.endsWith("# a race") ? 1 : 0) ? [] : `${page}: ${line}\n${stderr}`;
  });
  expect(COMMANDS.length).toBeGreaterThan(40);
  expect(failures).toEqual([]);
});
