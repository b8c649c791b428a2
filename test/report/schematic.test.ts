import {
  concat,
  constant,
  defineModule,
  elaborate,
  fromNetlist,
  input,
  instance,
  loadNetlist,
  lowerMemories,
  output,
  register,
  switchOn,
  when,
} from "latchwork";
import { bimode, harpPipe, scalpIssuer } from "latchwork/designs";
import { prefixAdder } from "latchwork/parts";
import { expect, test } from "vitest";
import { CircuitIndex } from "../../src/report/circuit-index.js";
import { GatheredCircuit } from "../../src/report/gather/circuit.js";
import { sheetOf } from "../../src/report/schematic/sheets.js";
import { Wiring } from "../../src/report/schematic/wiring.js";
import { Counter } from "../../examples/counter.js";
import { scratchFile } from "../support/helpers.js";
import { seeds } from "../support/observe.js";
import { randomCircuit } from "../support/random-circuit.js";
import { mapped, TWO_STAGES } from "../support/timing.js";

const indexOf = (netlist) => new CircuitIndex(new GatheredCircuit(netlist).data);
const moduleView = (scope = 0) => ({ kind: "module", scope });
const wiringOf = (index, view = moduleView()) => new Wiring(index, sheetOf(index, view, Infinity));
const inner = ({ parts }) => parts.filter(({ part }) => !/^(input|output)$/.test(part.symbol));
const wires = (nets) => [...new Set(nets)].filter((net) => net >= 4).sort((a, b) => a - b);

/** Each part that is not a port, as its symbol or title and what is on each input. */
function described(netlist, scope = 0) {
  const wiring = wiringOf(indexOf(netlist), moduleView(scope));
  const nameOf = ({ part }) => part.name || part.title;
  return inner(wiring).map((wired) => {
    const sources = wired.inputs.map(({ text }, pin) => {
      const wire = wiring.wires.find(({ to }) => wiring.parts[to.part] === wired && to.pin === pin);
      return `${wired.part.inputs[pin].name}=${wire ? nameOf(wiring.parts[wire.from.part]) : ""}${text}`;
    });
    return `${nameOf(wired)}(${sources.join(" ")})`;
  });
}

test("a counter is an adder, two multiplexers and one register", () => {
  expect(described(elaborate(Counter(8)))).toEqual([
    "+(a=value b=1)",
    "mux(s=enable 1=+ 0=value)",
    "mux(s=rst 1=0 0=mux)",
    "value(D=mux clock=clk)",
  ]);
});

test("operators keep their operands in order, with slices and constants", () => {
  const module = defineModule("M", { x: input(8), y: input(8), out: output(8), less: output(1) }, (io) => {
    io.less.assign(io.y.slice(7, 4).lt(io.x.truncate(4)));
    switchOn(io.x.truncate(2))
      .case(1, () => io.out.assign(io.y.sub(io.x)))
      .case(2, () => io.out.assign(prefixAdder(io.x, io.y.shl(2)).sum))
      .otherwise(() => io.out.assign(0x5a));
  });
  const expected = [
    "<(a=y[7:4] b=x[3:0])",
    "=(a=x[1:0] b=1)",
    "−(a=y b=x)",
    "=(a=x[1:0] b=2)",
    "+(a=x b=y{[5:0],2'0} carry=0)",
    "switch(if== then=− if== then=+ else=0x5a)",
  ];
  expect(described(elaborate(module))).toEqual(expected);
  const outer = defineModule("Outer", { x: input(8), y: input(8), out: output(8), less: output(1) }, (io) => {
    const copy = instance("copy", fromNetlist(elaborate(module)), { x: io.x, y: io.y });
    io.out.assign(copy.out);
    io.less.assign(copy.less);
  });
  expect(described(elaborate(outer), 1)).toEqual(expected);
});

test("an imported netlist has boxes for Yosys's word cells, and banks for Verilog's vectors", () => {
  const verilog = `module m(input clk, input [3:0] p, q, output reg [3:0] r);
    wire [3:0] d;
    \\$sub #(.A_WIDTH(4), .B_WIDTH(4), .Y_WIDTH(4)) u(.A(q), .B(p), .Y(d));
    always @(posedge clk) r <= d ^ p;
  endmodule`;
  expect(described(loadNetlist(scratchFile("m.v", verilog)))).toEqual([
    "−(a=q b=p)",
    "r(D=xor clock=clk)",
    "xor(=− =p)",
  ]);
});

/** Every cell is drawn, every input is joined to what drives it, and the same holds inside each box. */
function expectFaithful(index, view, cells, depth = 0) {
  const { parts, wires: drawn } = wiringOf(index, view);
  expect([...new Set(parts.flatMap(({ part }) => part.cells))].sort((a, b) => a - b)).toEqual(
    cells.toSorted((a, b) => a - b),
  );
  const faults = [];
  for (const { from, nets } of drawn) {
    const { part } = parts[from.part];
    const isMade = (net) =>
      part.cells.length === 0 ||
      part.cells.includes(index.driver[net]) ||
      part.inputs.some((pin) => pin.nets.includes(net));
    if (!wires(nets).every((net) => part.outputs[from.pin].nets.includes(net) && isMade(net)))
      faults.push(`from ${part.title}`);
  }
  const offered = new Set(
    parts.flatMap(({ part }) => (part.symbol === "join" ? [] : part.outputs.flatMap(({ nets }) => nets))),
  );
  parts.forEach(({ part, inputs }, at) => {
    inputs.forEach((lead, pin) => {
      const wire = drawn.find(({ to }) => to.part === at && to.pin === pin);
      const isLabelled = lead.isLabel && lead.text !== "" && wires(lead.nets).every((net) => offered.has(net));
      if (wire ? wires(wire.nets).join() !== wires(part.inputs[pin].nets).join() : !isLabelled)
        faults.push(`into ${part.title} ${lead.text}`);
    });
  });
  expect(faults).toEqual([]);
  for (const { part } of depth === 0 ? parts : [])
    if (part.opens && part.symbol !== "module") expectFaithful(index, part.opens, part.cells, 1);
}

test.each([
  ...seeds(12).map((seed) => [`random circuit ${seed}`, () => elaborate(randomCircuit(seed, { wild: true }))]),
  ["bimode in gates", () => lowerMemories(elaborate(bimode.circuit({ indexBits: 2 })))],
  ["scalp-issuer", () => elaborate(scalpIssuer.circuit({ columns: 3 }))],
  ["harp-pipe", () => elaborate(harpPipe.circuit({ width: 16, slots: 2 }))],
  ["library cells", () => mapped(TWO_STAGES)],
])("each schematic of %s is true to the netlist", (_, make) => {
  const index = indexOf(make());
  index.cellsIn.forEach((cells, scope) => expectFaithful(index, moduleView(scope), cells));
});

test("a module that is too large is summarised, and keeps its instances in sight", () => {
  const large = defineModule("Large", { x: input(1), y: output(8) }, (io) => {
    let last = io.x;
    for (let stage = 0; stage < 400; stage++) {
      const next = register(`r${stage}`, 1);
      when(io.x, () => next.assign(last));
      last = next;
    }
    io.y.assign(instance("counter", Counter(8), { enable: last }).count);
  });
  const { parts, fullSize } = sheetOf(indexOf(elaborate(large)), moduleView());
  expect(fullSize).toBeGreaterThan(1500);
  expect(inner({ parts: parts.map((part) => ({ part })) }).map(({ part }) => [part.title, part.notes])).toEqual([
    ["Counter", undefined],
    ["800 cells", expect.arrayContaining(["400 flipFlop", "400 mux"])],
  ]);
});

test("a word that is put together says how, with its constants", () => {
  const words = {
    "(=x =4'5 =y)": ({ x, y }) => concat(x, constant(4, 5), y),
    "(=4'0xf =x =y)": ({ x, y }) => concat(constant(4, 15), x, y),
    "a=x4×[2]": ({ x }) => x.bit(2).repeat(4),
    "a=x[2]": ({ x }) => x.bit(2).extend(4),
    "a=xreversed": ({ x }) => x.reverse(),
    "a=x{[2:0],[3]}": ({ x }) => x.rotate(1),
    "a=x{2×[3],[3:2]}": ({ x }) => x.asSigned().shr(2).asUnsigned(),
    "a=x{[3],2'1,[0]}": ({ x }) => concat(x.msb(), constant(2, 1), x.bit(0)),
  };
  for (const [expected, make] of Object.entries(words)) {
    const module = defineModule("M", { x: input(4), y: input(4), z: input(12), out: output(12) }, (io) => {
      const word = make(io);
      io.out.assign(word.add(io.z.truncate(word.width)).extend(12));
    });
    expect(described(elaborate(module)).join(" ")).toContain(expected + (expected.startsWith("a") ? " " : ""));
  }
});

test("a signed comparison is marked, and the gates that it made in vain are not drawn", () => {
  const verilog = `module m(input [7:0] p, q, output y);
    \\$lt #(.A_SIGNED(1), .B_SIGNED(1), .A_WIDTH(8), .B_WIDTH(8), .Y_WIDTH(1)) u(.A(p), .B(q), .Y(y));
  endmodule`;
  const parts = inner(wiringOf(indexOf(loadNetlist(scratchFile("m.v", verilog)))));
  expect(parts.map(({ part }) => [part.title, part.caption])).toEqual([["<", "signed"]]);
});
