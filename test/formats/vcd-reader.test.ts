import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { defineModule, diffWaves, input, output, readVectors, readWaveInfo, register, simulate } from "latchwork";
import "latchwork/vitest";
import { expect, test } from "vitest";
import { Counter } from "../../examples/counter.js";
import { ENGINES, scratch, scratchFile } from "../support/helpers.js";
import { parseVcd } from "../support/vcd.js";

const fileOf = (content, name = "d.vcd") => scratchFile(name, content);

/** Its body starts on line 2. */
const dump = (body, { timescale = "1ns", scopes = ["top"], more = "" } = {}) =>
  `$timescale ${timescale} $end ${scopes.map((name) => `$scope module ${name} $end`).join(" ")} $var wire 1 ! a $end $var wire 4 # bus [3:0] $end ${more}` +
  ` ${"$upscope $end ".repeat(scopes.length)} $enddefinitions $end\n${body}`;

const differenceOf = async (a, b, options) => (await diffWaves(fileOf(a), fileOf(b), options)).difference;

// What vcd-stream on its own drops or confuses: each is counted, and tells two dumps apart.
const EXTRAS =
  "$var real 64 r level $end $var string 1 s state $end $var wire 5000 w wide $end $attrbegin misc 07 x $end";
test.each([
  ["a real", "r1.5 r", "r2.5 r"],
  ["a string", "sIdle s", "sBusy s"],
  ["$dumpall", "$dumpall 1! $end", "$dumpall 0! $end"],
  ["$dumpoff and $dumpon", "$dumpoff $end $dumpon b1 # $end", "$dumpoff $end $dumpon b10 # $end"],
  ["what follows a comment", "$comment 0! $end 1!", "$comment 0! $end 0!"],
  ["VHDL's values", "bLLHH #", "bLLHL #"],
  ["a very wide bus", `b1${"0".repeat(4999)} w`, `b1${"0".repeat(4998)} w`],
  ["X against Z", "bx1 #", "bz1 #"],
])("%s is not lost, even late and on the last line", async (_, one, other) => {
  const [a, b] = [one, other].map((record) =>
    dump(`#0 0!\n#5000000000000 ${record}`, { more: EXTRAS, timescale: "1 ps" }),
  );
  expect(await readWaveInfo(fileOf(a))).toEqual({ signals: 5, changes: 2, endTime: 5e12, timescale: 1 });
  expect(await differenceOf(a, a)).toBeUndefined();
  expect(await differenceOf(a, b)).toMatchObject({ time: 5e12 });
});

test("a long dump, gzipped, gives the count of an independent reader", async () => {
  const file = join(scratch(), "long.vcd");
  const sim = simulate(Counter(8), { init: 0, vcd: file });
  sim.runRandom(30_000);
  sim.close();
  const { records, endTime } = parseVcd(file);
  expect(await readWaveInfo(fileOf(gzipSync(readFileSync(file)), "long.vcd.gz"))).toMatchObject({
    changes: records,
    endTime,
  });
});

test("dumps are equal across timescales, top scopes, spellings and glitches within an instant", async () => {
  const ours = dump("#0 0! b0011 # #2000 1! bxxxx # #3000", { timescale: "1ps" });
  const theirs = dump("#0 1! 0! b11 # 1e #1 0! #2 1! bX #", {
    scopes: ["bench", "dut"],
    more: "$var wire 1 e extra $end",
  });
  expect(await diffWaves(fileOf(ours), fileOf(theirs))).toEqual({
    scopeA: "top",
    scopeB: "bench.dut",
    compared: 2,
    onlyInA: [],
    onlyInB: ["extra"],
    difference: undefined,
  });
  expect(await differenceOf(ours, theirs.replace("#2 ", "#3 "))).toEqual({ signal: "a", time: 2000, a: "1", b: "0" });
});

test("a bus that is declared bit by bit equals the same bus declared whole", async () => {
  const split = `$timescale 1ns $end $scope module m $end ${[3, 2, 1, 0].map((bit) => `$var wire 1 ${bit} bus [${bit}] $end`).join(" ")} $upscope $end $enddefinitions $end #0 13 02 01 00`;
  expect(await differenceOf(split, dump("#0 b1000 #"))).toBeUndefined();
  expect(await differenceOf(split, dump("#0 b0001 #").replace("[3:0]", "[0:3]"))).toBeUndefined();
  expect(await differenceOf(split, dump("#0 b0001 #"))).toMatchObject({ signal: "bus", a: "1000" });
});

test("a comparison can start after power-up, and still sees a difference that lasts", async () => {
  expect(await differenceOf(dump("#0 x! #2 1! #9"), dump("#0 1! #9"), { from: "2ns" })).toBeUndefined();
  expect(await differenceOf(dump("#0 x! #3 1! #9"), dump("#0 1! #9"), { from: "2ns" })).toMatchObject({ time: 2000 });
});

test("a dump with a gap is not taken for consecutive cycles", async () => {
  const text =
    "$var wire 1 ! clk $end $var wire 1 e enable $end $enddefinitions $end #0 0! 1e #1 1! #2 $dumpoff x! xe $end\n#8 $dumpon 0! 1e $end";
  await expect(readVectors(fileOf(text), Counter(8))).rejects.toThrow(/d.vcd:2: .* cycles may be missing/);
});

test("dumps with nothing in common are not called equal", async () => {
  await expect(differenceOf(dump("#0"), dump("#0").replace(" a ", " b ").replace("bus", "car"))).rejects.toThrow(
    /no signal in common/,
  );
});

test.each([
  [dump("#0 1?"), /d.vcd:2: no variable is declared with the code "\?"/],
  [dump("#0\nb10"), /d.vcd:3: the file ends inside the record "b10"/],
  [dump("#0\nb12 #"), /d.vcd:3: "12" is not a value/],
  [dump("#0\nb10000 #"), /d.vcd:3: "10000" does not fit a variable of 4 bits/],
  [dump("#5\n#4"), /d.vcd:3: the time #4 is earlier/],
  [dump("#0 $dumpvar 1! $end"), /d.vcd:2: cannot read the command "\$dumpvar"/],
  [dump("#0 $comment 1!"), /d.vcd:2: the file ends inside \$comment/],
  ["$var wire one ! a $end", /d.vcd:1: cannot read "\$var wire one/],
  ["$date today $end", /ends before \$enddefinitions/],
  ["a,b\n1,2", /d.vcd:1: expected a command/],
])("damaged dump %# is refused with its line", async (content, message) => {
  await expect(readWaveInfo(fileOf(content))).rejects.toThrow(message);
});

const Stepper = (step) =>
  defineModule("Stepper", { enable: input(1), count: output(8) }, (io) => {
    const value = register("value", 8, { reset: 5, enable: io.enable });
    value.assign(value.add(step));
    io.count.assign(value);
  });

function recorded(module, options) {
  const vcd = join(scratch(), "golden.vcd");
  const sim = simulate(module, { ...options, vcd });
  sim.reset(module.name === "Stepper" ? 1 : 0);
  sim.runRandom(50);
  sim.close();
  return vcd;
}

test.each(ENGINES)(
  "a dump from the %s engine is the expected result of a test, and a stimulus for a model",
  async (engine) => {
    const vectors = await readVectors(recorded(Stepper(1), { engine }), Stepper(1));
    expect(vectors.cycles).toBe(51);
    expect(Stepper(1)).toMatchVectors(vectors);
    expect(() => expect(Stepper(2)).toMatchVectors(vectors)).toThrow(
      /golden.vcd:\d+: "count" is 7 in cycle 2 .* but 6 is expected/,
    );
    const model = () => {
      let total = 0n;
      return ({ enable }) => ({ count: (total += enable) - enable });
    };
    expect(Counter(8)).toMatchModel(model, { stimulus: vectors.stimulus() });
  },
);

test("without a clock, each setting of the inputs is a row", async () => {
  const Adder = (extra) => defineModule("Adder", { a: input(12), y: output(12) }, (io) => io.y.assign(io.a.add(extra)));
  const vectors = await readVectors(recorded(Adder(3), { delays: "unit" }), Adder(3));
  expect(vectors.cycles).toBe(50);
  expect(Adder(3)).toMatchVectors(vectors);
  expect(Adder(4)).not.toMatchVectors(vectors);
  await expect(readVectors(vectors.file, Counter(8))).rejects.toThrow(/no signal for "clk", "enable"/);
});

test("a misspelt option of diffWaves is refused", async () => {
  await expect(diffWaves("a.vcd", "b.vcd", { scopea: "top" })).rejects.toThrow(/Did you mean "scopeA"/);
});
