import { census, simulate } from "latchwork";
import "latchwork/vitest";
import { expect, test } from "vitest";
import { loadText } from "../support/netlists.js";

const exhaustive = { stimulus: "exhaustive" };

test(".bench: gates in any order and case, an output listed twice, and an unnamed clock", () => {
  const netlist = loadText(
    "t.bench",
    "# note\nINPUT(a)\ninput( b )\nOUTPUT(y)\nOUTPUT(y)\nOUTPUT(a)\ny = xor(q, n, a)\nq = DFF(y) # state\nn = NAND(a,b)\n",
  );
  expect(netlist.ports.map(({ name }) => name)).toEqual(["clk", "a", "b", "y", "a_out"]);
  const model = () => {
    let q = 0n;
    return ({ a, b }) => ({ y: (q ^= 1n ^ (a & b) ^ a), a_out: a });
  };
  expect(netlist).toMatchModel(model, { init: 0 });
});

test("BLIF: covers of ones and of zeros, constants, continued lines and models inside models", () => {
  const netlist = loadText(
    "t.blif",
    `.model top\n.inputs a b \\\n c\n.outputs vote none one zero pick\n.subckt majority x=a y=b z=c m=vote\n.names a b none\n1- 0\n-1 0
     .names one\n1\n.names zero\n.subckt $_MUX_ A=a B=b S=c Y=pick\n.exdc\n.names a vote\n1 1\n.end
     .model majority\n.inputs x y z\n.outputs m\n.names x y z m # any two\n11- 1\n1-1 1\n-11 1\n.end\n`,
  );
  expect(netlist).toMatchModel(
    () =>
      ({ a, b, c }) => ({ vote: a + b + c > 1n, none: a + b === 0n, one: 1, zero: 0, pick: c ? b : a }),
    exhaustive,
  );
});

test("BLIF: each kind of latch, with its initial value", () => {
  const netlist = loadText(
    "t.blif",
    ".inputs ck d\n.outputs r f h l\n.latch d r re ck 1\n.latch d f fe ck 1\n.latch d h ah ck 2\n.latch d l al ck 1\n.end",
  );
  const sim = simulate(netlist, { clocks: { ck: "manual" } });
  const seen = [{}, { ck: 1 }, { d: 1 }, { d: 0 }, { ck: 0 }].map(
    (inputs) => (sim.set(inputs), ["r", "f", "h", "l"].map((name) => sim.bits(name)).join("")),
  );
  expect(seen).toEqual(["11x0", "0100", "0110", "0100", "0000"]);
});

const json = (modules) => JSON.stringify({ modules }, undefined, 1);
const port = (direction, ...bits) => ({ direction, bits });
const withCell = (cell) => json({ top: { ports: { a: port("input", 2), y: port("output", 3) }, cells: { g: cell } } });

test("Yosys JSON: ports stay in order even when named by numbers, and hierarchy and word cells are read", () => {
  const text = json({
    top: {
      ports: { N9: port("input", 2, 3), N1: port("input", 4), y: port("output", 5, 6, "1") },
      cells: { u: { type: "sum", connections: { a: [2, 3], b: [4], s: [5, 6] } } },
    },
    sum: {
      ports: { a: port("input", 2, 3), b: port("input", 4), s: port("output", 5, 6) },
      cells: { $add: { type: "$add", connections: { A: [2, 3], B: [4], Y: [5, 6] } } },
    },
  }).replaceAll('"N', '"');
  const netlist = loadText("t.json", text);
  expect(netlist.ports.map(({ name }) => name)).toEqual(["9", "1", "y"]);
  expect(netlist).toMatchModel(() => (inputs) => ({ y: 4n + ((inputs[9] + inputs[1]) % 4n) }), exhaustive);
  expect(census(netlist).cells).toBe(3);
});

test.each([
  ["t.bench", "INPUT(a)\nOUTPUT(y)\ny = NAN(a)", /t.bench:3: unknown gate "NAN"\n.*Did you mean "NAND"/],
  ["t.bench", "INPUT(a)\nOUTPUT(y)\ny = AND(a, b)", /t.bench:3: nothing drives "b"/],
  ["t.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a, a)", /t.bench:3: NOT takes 1 input, not 2/],
  ["t.bench", "INPUT(a)\nOUTPUT(y)\ny = AND(a,", /t.bench:3: cannot read/],
  ["t.bench", "", /declares no output/],
  ["t.blif", ".inputs a\n.outputs y\n.names a y\n11 1\n.end", /t.blif:3: the row "11 1" does not fit/],
  ["t.blif", ".inputs a\n.outputs y\n.names a y\n1 1\n0 0\n.end", /t.blif:3: .* both 0 and 1/],
  [
    "t.blif",
    ".model m\n.subckt n\n.end\n.model n\n.subckt m\n.end",
    /t.blif:5: module "m" instantiates itself: m > n > m/,
  ],
  ["t.blif", ".model m\n.gate nand2 a=x\n.end", /t.blif:2: "nand2" is neither a model/],
  ["t.json", '{\n "modules": {\n "top": {,', /t.json:3: this is not valid JSON/],
  ["t.json", '{ "name": "a package" }', /not a Yosys netlist/],
  ["t.json", withCell({ type: "$div", connections: {} }), /t.json:19: cell "g" is a \$div.*\n.*yosys -p/],
  [
    "t.json",
    withCell({ type: "$_NOT_", connections: { A: [2, 2], Y: [3] } }),
    /t.json:19: .* needs 1 bit on its pin "A", not 2/,
  ],
  ["t.edif", "", /cannot tell this netlist's format/],
])("a bad %s is refused with its place (%#)", (name, text, message) => {
  expect(() => loadText(name, text)).toThrow(message);
});
