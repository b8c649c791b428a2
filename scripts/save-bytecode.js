// V8 compiles a function when it is first called, so some commands are run before the bytecode is saved. Timing has
// bytecode of its own, since loading it would slow every other command.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const folder = resolve(process.argv[2]);
const bundle = createRequire(import.meta.url)(join(folder, "load.cjs"));
const scratch = mkdtempSync(join(tmpdir(), "latchwork-"));

function fileWith(name, text) {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

async function saveAfter(name, commands) {
  for (const command of commands) await bundle.cli().main(["node", "latchwork", ...command]);
  writeFileSync(join(folder, name), bundle.script.createCachedData());
}

try {
  const gates = fileWith("gates.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n");
  const clocked = fileWith("clocked.bench", "INPUT(a)\nOUTPUT(q)\nd = XOR(a, q)\nq = DFF(d)\n");
  const verilog = join(scratch, "bimode.v");
  await saveAfter("bytecode", [
    ["list"],
    ["check", "bimode", "--cycles", "10"],
    ["elab", "bimode", "-p", "indexBits=2", "-o", verilog],
    ...[gates, clocked, verilog].map((file) => ["sim", file, "--random", "200"]),
    ["sim", clocked, "--random", "10", "--delays", "unit", "--init", "0", "--vcd", join(scratch, "run.vcd")],
  ]);
  const mapped = fileWith("mapped.v", "module m(input c, output q); INV i(q, d); DFF f(c, d, 1'b1, q); endmodule");
  const sdc = fileWith("mapped.sdc", "create_clock -period [expr 1 + 1] c\nset_output_delay 0 -clock c [all_outputs]");
  await saveAfter("bytecode-timing", [
    ["timing", "earle-pipe"],
    ["timing", mapped, "--liberty", "test/fixtures/cells.lib", "--sdc", sdc],
  ]);
} finally {
  rmSync(scratch, { recursive: true });
}
