import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { loadText } from "../support/netlists.js";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("\n");
const inModule = (body) => `module m(input a, output y);\n${body}\nendmodule`;
const chain = (levels, copies) =>
  `${times(levels, (level) => `module m${level}; ${times(copies, (copy) => `m${level + 1} u${copy}();`)} endmodule`)}\nmodule m${levels}; endmodule`;

test.each([
  [
    "a zip bomb",
    "t.v.gz",
    () => Buffer.concat(Array(60).fill(gzipSync(Buffer.alloc(10_000_000, " ")))),
    /after unzipping, is limited to 500,000,000 bytes/,
  ],
  ["a wide bus", "t.v", () => inModule("wire [2000000000:0] w;"), /t.v:2: too large: a bus/],
  ["a wide constant", "t.v", () => inModule("assign y = 999999999'b0;"), /t.v:2: too large: a bus/],
  ["repeats of repeats", "t.v", () => inModule("assign y = ^{99999{{99999{a}}}};"), /t.v:2: too large: a bus/],
  ["a huge memory", "t.v", () => inModule("reg [31:0] m [0:999999999];"), /t.v:2: too large: a memory/],
  ["deep brackets", "t.v", () => inModule(`assign y = ${"(".repeat(50_000)}a;`), /t.v:2: too large: the nesting/],
  ["deep inversions", "t.v", () => inModule(`assign y = ${"~ ".repeat(50_000)}a;`), /t.v:2: too large: the nesting/],
  ["deep blocks", "t.v", () => inModule(`initial ${"begin ".repeat(50_000)}`), /t.v:2: too large: the nesting/],
  ["deep JSON", "t.json", () => `{"a":${"[".repeat(50_000)}`, /t.json:1: too large: the nesting/],
  ["a deep hierarchy", "t.v", () => chain(5000, 1), /too large: a hierarchy is limited to 400/],
  ["instances that double", "t.v", () => chain(60, 2), /too large: a design is limited to 4,000,000 instances/],
  [
    "models that double",
    "t.blif",
    () => times(60, (level) => `.model m${level}\n.subckt m${level + 1}\n.subckt m${level + 1}\n.end`),
    /4,000,000 instances/,
  ],
  [
    "arrays of arrays",
    "t.v",
    () => "module l; endmodule module m; l u[999999:0](); endmodule\nmodule t; m u[999:0](); endmodule",
    /t.v:2: .*4,000,000 instances/,
  ],
  ["a macro that uses itself", "t.v", () => "`define A `A\n`A", /t.v:2: the macro `A expands to itself/],
  [
    "macros that double",
    "t.v",
    () => `\`define M0 ;\n${times(50, (level) => `\`define M${level + 1} \`M${level} \`M${level}`)}\n\`M50`,
    /t.v:52: too large: what macros/,
  ],
  ["a file that includes itself", "t.v", () => '`include "t.v"', /nested more than 32 deep/],
  [
    "an endless loop",
    "t.v",
    () => inModule("integer i; initial for (i = 0; i < 1; i = i) ;"),
    /t.v:2: this loop does not seem to end/,
  ],
])("%s is refused", (_, name, make, message) => {
  expect(() => loadText(name, make())).toThrow(message);
});

test("a long always block, and many short ones, are read within the limit on work", () => {
  const regs = `reg ${times(30_000, (index) => `q${index},`)} q30000; assign y = q30000;`;
  const ifs = `always @(posedge a) begin ${times(30_000, (index) => `if (q0) q${index + 1} <= q${index};`)} end`;
  const blocks = times(30_000, (index) => `always @(a or q${index}) if (a) q${index + 1} = q${index};`);
  const read = (body) => loadText("t.v", inModule(`${regs} ${body}`), { undriven: 0 }).cellCount;
  expect([read(ifs), read(blocks)]).toEqual([60_000, 30_000]);
});

test("nesting that is near two limits at once is read or refused, but does not overflow the stack", () => {
  const text = chain(398, 1).replace(
    "module m398;",
    `module m398; wire w = ${"({".repeat(495)}1'b0${"})".repeat(495)};`,
  );
  const outcome = () => {
    try {
      return `${loadText("t.v", text).scopes.length} scopes`;
    } catch (error) {
      return error.message;
    }
  };
  expect(outcome()).toMatch(/^399 scopes|t.v: too large/);
});

test("what lies just inside the limits is read", () => {
  expect(loadText("t.v", inModule(`assign y = ${times(990, () => "a ? a :")} ~a;`)).cellCount).toBe(991);
  expect(loadText("t.v", inModule(`assign y = ${"(".repeat(990)}~a${")".repeat(990)};`)).cellCount).toBe(1);
  expect(loadText("t.v", inModule(`assign y = ${times(200_000, () => "a ^")} a;`)).cellCount).toBe(1);
  expect(loadText("t.v", chain(400, 1)).scopes).toHaveLength(401);
});
