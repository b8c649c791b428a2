// V8 compiles a function when it is first called, so the common commands are run before the bytecode is saved.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const folder = resolve(process.argv[2]);
const bundle = createRequire(import.meta.url)(join(folder, "load.cjs"));
const scratch = mkdtempSync(join(tmpdir(), "latchwork-"));
try {
  const [gates, clocked, verilog] = ["gates.bench", "clocked.bench", "bimode.v"].map((name) => join(scratch, name));
  writeFileSync(gates, "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n");
  writeFileSync(clocked, "INPUT(a)\nOUTPUT(q)\nd = XOR(a, q)\nq = DFF(d)\n");
  for (const command of [
    ["list"],
    ["check", "bimode", "--cycles", "10"],
    ["timing", "bimode"],
    ["elab", "bimode", "-p", "indexBits=2", "-o", verilog],
    ...[gates, clocked, verilog].map((file) => ["sim", file, "--random", "200"]),
    ["sim", clocked, "--random", "10", "--delays", "unit", "--init", "0", "--vcd", join(scratch, "run.vcd")],
  ])
    await bundle.cli().main(["node", "latchwork", ...command]);
} finally {
  rmSync(scratch, { recursive: true });
}
writeFileSync(join(folder, "bytecode"), bundle.script.createCachedData());
