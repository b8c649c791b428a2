import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  dataFile,
  fromRoot,
  inScratchFolder,
  latchwork,
  measure,
  type Measurement,
  ratioOf,
  type Target,
} from "./measure.js";

/** One flat module that holds `copies` of a flat EPFL circuit, each with names of its own. */
function repeated(verilog: string, copies: number): string {
  const [, ports, body] = /module \w+ \(([^]*?)\);([^]*)endmodule/.exec(verilog)!;
  const each = (text: string): string[] =>
    Array.from({ length: copies }, (_, copy) => text.replace(/\\|\bn(?=\d)/g, `$&${"abcdefghij"[copy]}`));
  return `module top (${each(ports).join(",")});${each(body).join("")}endmodule\n`;
}

/** Times `loadNetlist` alone, so that Node's start-up does not flatter the ratio. */
function loadAlone(file: string): string[] {
  const script = `const { loadNetlist } = await import(${JSON.stringify(fromRoot("dist/src/index.js"))});
    const start = performance.now();
    const { cellCount } = loadNetlist(process.argv[1]);
    console.log(cellCount);
    console.error("seconds", (performance.now() - start) / 1000);`;
  return [process.execPath, "--input-type=module", "-e", script, file];
}

export function loadVerilog(): Target[] {
  const div = dataFile("netlists/epfl/div.v");
  return inScratchFolder((folder) => {
    const tenfold = join(folder, "tenfold.v");
    writeFileSync(tenfold, repeated(readFileSync(div, "utf8"), 10));
    const [ours, yosys, once, tenTimes] = measure(
      latchwork("elab", div),
      ["yosys", "-q", "-p", `read_verilog ${div}`],
      loadAlone(div),
      loadAlone(tenfold),
    );
    const cells = ({ stdout }: Measurement): number => Number(stdout);
    if (cells(tenTimes) !== 10 * cells(once))
      throw new Error(`the larger file has ${cells(tenTimes)} cells, against ${cells(once)}`);
    return [
      ratioOf("elab div.v / Yosys read_verilog", ours, yosys, 1),
      ratioOf("loading ten times div.v / loading div.v", tenTimes, once, 12),
    ];
  });
}
