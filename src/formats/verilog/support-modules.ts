// The cells that Verilog has no primitive for. Reading a file turns instances of these back into the cells.

export const SUPPORT_MODULES = {
  latchwork_delay_line: `module latchwork_delay_line #(parameter [63:0] RISE = 0, FALL = 0, RISE_MIN = RISE, FALL_MIN = FALL) (input a, output y);
\`ifdef SYNTHESIS
  assign y = a;
\`else
  // No change may overtake an earlier one.
  reg delayed;
  time due = 0, next;
  assign y = delayed;
  always @(a) begin
    next = $time + (a === 1'b1 ? RISE : a === 1'b0 ? FALL : RISE < FALL ? RISE : FALL);
    if (next > due) due = next;
    delayed <= #(due - $time) a;
  end
\`endif
endmodule`,

  latchwork_c_element: `// The inputs are, from bit 0: those needed for both transitions, only to rise, and only to fall.
module latchwork_c_element #(
  parameter BOTH = 2, RISE_ONLY = 0, FALL_ONLY = 0, INITIAL = 1'bx, RISE = 0, FALL = 0, RISE_MIN = RISE, FALL_MIN = FALL
) (input clear, input preset, input [BOTH+RISE_ONLY+FALL_ONLY-1:0] a, output y);
  localparam [BOTH+RISE_ONLY+FALL_ONLY-1:0] ALL = {(BOTH+RISE_ONLY+FALL_ONLY){1'b1}};
  localparam [BOTH+RISE_ONLY+FALL_ONLY-1:0] FOR_RISE = ALL >> FALL_ONLY;
  localparam [BOTH+RISE_ONLY+FALL_ONLY-1:0] FOR_FALL = ~FOR_RISE | (ALL >> (RISE_ONLY+FALL_ONLY));
  wire held = y === 1'bx ? INITIAL : y;
  assign #(RISE, FALL) y = ~clear & (preset | (&(a | ~FOR_RISE)) | (held & (|(a & FOR_FALL))));
endmodule`,

  latchwork_mutex: `// Request 0 wins a tie.
module latchwork_mutex #(parameter RISE = 0, FALL = 0, RISE_MIN = RISE, FALL_MIN = FALL) (input [1:0] a, output [1:0] y);
  reg first = 1'b0, second = 1'b0;
  always @* begin
    if (!a[0]) first = 1'b0;
    if (!a[1]) second = 1'b0;
    if (a[0] && !second && !y[1]) first = 1'b1;
    if (a[1] && !first && !y[0]) second = 1'b1;
  end
  assign #(RISE, FALL) y[0] = first;
  assign #(RISE, FALL) y[1] = second;
endmodule`,

  latchwork_assertion: `module latchwork_assertion #(parameter MESSAGE = "", FALLING = 0, CLOCKED = 1) (input clock, input condition);
\`ifndef SYNTHESIS
  task check;
    if (condition !== 1'b1) $display("%m failed at %0t: %0s", $time, MESSAGE);
  endtask
  always @(clock) if ($time > 0 && clock === (FALLING == 0)) check;
  // Without a clock it looks a picosecond after each change, when the gates have settled.
  initial if (CLOCKED == 0) #1 check;
  always @(condition) if (CLOCKED == 0 && $time > 0) #1 check;
\`endif
endmodule`,
} as const;

export type SupportModule = keyof typeof SUPPORT_MODULES;
