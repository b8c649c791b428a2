import { expect, test } from "vitest";
import { NetlistBuilder } from "../../src/netlist/builder.js";
import { Cell } from "../../src/netlist/cells.js";
import { checkNetlist } from "../../src/netlist/checks.js";
import { toPicoseconds } from "../../src/netlist/time.js";

/** Builds and checks a netlist with an input `a`, a wire `w` and an output `y`. */
function check(connect) {
  const builder = new NetlistBuilder();
  const scope = builder.addScope({ name: "top", moduleName: "top", parent: -1 });
  const [a, w, y] = [
    ["a", "input"],
    ["w", "wire"],
    ["y", "output"],
  ].map(([name, role]) => {
    const net = builder.addNet();
    builder.signals.push({ name, role, scope, nets: [net], source: { file: "top.v", line: 1 } });
    return net;
  });
  const gate = (output, inputs, line) =>
    builder.addCell(Cell.nand, inputs, [output], { scope, source: { file: "top.v", line } });
  connect({ a, w, y, gate, builder });
  checkNetlist(builder.finish());
}

test.each([
  [({ a, w, y, gate }) => gate(y, [a, w], 4), /^top.v:4: nothing drives "w", which "nand\$0" reads/],
  [() => {}, /^top.v:1: nothing drives "y"/],
  [
    ({ a, y, gate }) => [gate(y, [a], 2), gate(y, [a], 3)],
    /^top.v:3: "y" has more than one driver: at top.v:2, top.v:3/,
  ],
  [({ a, y, gate }) => gate(a, [y], 2), /"a" has more than one driver/],
  [
    ({ a, w, y, gate }) => [gate(y, [a, w], 2), gate(w, [y], 3)],
    /combinational loop through:\n +w \(nand at top.v:3\)\n +y \(nand at top.v:2\)/,
  ],
  [
    ({ w, y, builder }) => [builder.connect(w, y), builder.connect(y, w)],
    /a loop of plain wires has no driver: "w", "y"/,
  ],
])("fault %# is found with its place", (connect, message) => {
  expect(() => check(connect)).toThrow(message);
});

test("decimal times are exact", () => {
  expect(["0.07ns", "4.35 us", ".5ns", "1s", 12].map(toPicoseconds)).toEqual([70, 4_350_000, 500, 1e12, 12]);
});
