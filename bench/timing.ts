import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { dataFile, inScratchFolder, latchwork, measure, ratioOf, type Target } from "./measure.js";

const SDC = `create_clock -name core_clock -period 15.155 [get_ports clk_i]
set inputs [lsearch -inline -all -not -exact [all_inputs] [get_ports clk_i]]
set_input_delay [expr 15.155 * 0.2] -clock core_clock $inputs
set_output_delay [expr 15.155 * 0.2] -clock core_clock [all_outputs]
`;
const WORST_PATHS = "report_checks -path_delay min_max -digits 3";
const EVERY_ENDPOINT = `${WORST_PATHS} -format end -group_count 100000`;

/** Both tools read the same unzipped library, since OpenSTA 2.0.17 reads no other. */
export function timeIbex(): Target[] {
  const verilog = dataFile("timing/openroad/ibex_sky130hd.v");
  return inScratchFolder((folder) => {
    const fileWith = (name: string, content: string | Buffer): string => {
      writeFileSync(join(folder, name), content);
      return join(folder, name);
    };
    const liberty = fileWith("sky130.lib", gunzipSync(readFileSync(dataFile("timing/sky130hd_tt.lib.gz"))));
    const sdc = fileWith("ibex.sdc", SDC);
    const openSta = (name: string, ...reports: string[]): string[] => {
      const script = [
        `read_liberty ${liberty}`,
        `read_verilog ${verilog}`,
        "link_design ibex_core",
        `read_sdc ${sdc}`,
        ...reports,
        "report_wns -digits 3",
      ];
      return [
        "bash",
        "-c",
        `ulimit -v 8000000; exec sta -no_splash -no_init -exit ${fileWith(name, script.join("\n"))}`,
      ];
    };
    const [ours, whole, brief] = measure(
      latchwork("timing", verilog, "--liberty", liberty, "--sdc", sdc, "--json"),
      openSta("whole.tcl", WORST_PATHS, EVERY_ENDPOINT),
      openSta("brief.tcl", WORST_PATHS),
    );
    const { worstSetupSlack } = JSON.parse(ours.stdout) as { worstSetupSlack: number };
    const theirs = 1000 * Number(/^wns (\S+)/m.exec(whole.stdout)?.[1]);
    if (!(Math.abs(Math.min(0, worstSetupSlack) - theirs) <= 2))
      throw new Error(`the worst slack is ${worstSetupSlack} ps, against ${theirs}`);
    return [
      ratioOf("timing ibex / OpenSTA, both with every endpoint and the worst paths", ours, whole, 1),
      ratioOf("the same / OpenSTA with the worst paths alone", ours, brief, Infinity),
    ];
  });
}
