import { join } from "node:path";
import { analyzeTiming, loadNetlist, simulate } from "latchwork";
import { ROOT, scratchFile } from "./helpers.js";

export const SMALL_LIBRARY = join(ROOT, "test/fixtures/cells.lib");

/** A netlist of the small library's cells. */
export const mapped = (verilog, options = {}) =>
  loadNetlist(scratchFile("top.v", verilog), { liberty: SMALL_LIBRARY, ...options });

export const withSdc = (circuit, sdc, options = {}) =>
  analyzeTiming(circuit, { sdc: scratchFile("top.sdc", sdc), ...options });

export const endpoint = ({ endpoints }, name) => endpoints.find((each) => each.name === name);

/** A simulator that keeps its violations, and `at`, which lets time pass up to a moment and then sets inputs. */
export function checked(circuit, options = {}) {
  const violations = [];
  const sim = simulate(circuit, { ...options, onViolation: (violation) => violations.push(violation) });
  const at = (time, inputs = {}) => {
    sim.advance(time - sim.time);
    sim.set(inputs);
  };
  return { sim, violations, at };
}

/** Two flip-flops with a NAND and an inverter between them. */
export const TWO_STAGES = `module top(input clk, input rn, input a, input b, output y);
  DFF first (.CK(clk), .RN(rn), .D(a), .Q(q));
  NAND g1 (.A(q), .B(b), .Y(n));
  INV g2 (.A(n), .Y(m));
  DFF second (.CK(clk), .RN(rn), .D(m), .Q(y));
endmodule`;

export const TWO_STAGES_SDF = `(DELAYFILE (SDFVERSION "3.0") (DIVIDER /) (TIMESCALE 10 ps)
  (CELL (CELLTYPE "top") (INSTANCE)
    (DELAY (ABSOLUTE (INTERCONNECT g1/Y g2/A (1:2:3) (4:5:6)) (INTERCONNECT second/Q y (7)))))
  (CELL (CELLTYPE "DFF") (INSTANCE *)
    (DELAY (ABSOLUTE (IOPATH (posedge CK) Q (30::40) (20::25))))
    (TIMINGCHECK (SETUPHOLD D (posedge CK) (9) (-1)) (WIDTH (posedge CK) (33))))
  (CELL (CELLTYPE "NAND") (INSTANCE g1) // the fall keeps the library's delay
    (DELAY (ABSOLUTE (COND B==1'b1 (IOPATH A Y (11) ())))))
  (CELL (CELLTYPE "INV") (INSTANCE g2) (DELAY (ABSOLUTE (IOPATH A Y (5)))))
)`;

export const TWO_STAGES_SDC = `# Every kind of statement
set period 2.0 ; set half [expr {$period / 2}]
create_clock -name main -period $period -waveform [list 0 $half] \\
  [get_ports {clk}]
foreach port {a b rn} {
  if {$port ne "rn"} { set_input_delay 0.25 -clock main $port } else { set_input_delay 0.5 -clock [get_clocks m*] $port }
}
set_output_delay -max 0.3 -clock main [all_outputs]
set_clock_uncertainty -setup 0.01 main
set_load 0.01 y
set_multicycle_path 1 -from [get_cells first] -through g1/Y -to [get_pins second/D]
`;
