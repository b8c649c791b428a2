import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { diffWaves, elaborate, loadNetlist, lowerMemories, readVectors, readWaveInfo, simulate } from "latchwork";
import { bimode } from "latchwork/designs";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { ENGINES, scratch } from "../support/helpers.js";
import { fixture, saved, signatureOf } from "../support/netlists.js";
import { icarus, peer, shared, signatureBench } from "../support/peers.js";
import { randomCircuit } from "../support/random-circuit.js";
import { parseVcd } from "../support/vcd.js";

const netlists = (path) => shared(`data/netlists/${path}`);
const ALL = readdirSync(netlists(""), { recursive: true }).filter((name) => /\.(v|blif|bench)$/.test(name));
const PUBLISHED = readFileSync(netlists("signatures.tsv"), "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((row) => row.split("\t"));
const EPFL = ALL.filter((name) => /^epfl.*\.v$/.test(name)).map((name) => name.slice(0, -2));

const REFUSED = {
  "iscas89/s1196.v": /s1196.v:50: module "dff" is not defined/,
  "iscas89/s298.v": /s298.v:12: "trireg" describes transistors/,
  "iscas89/s400.v": /s400.v:12: "trireg" describes transistors/,
};

const yosys = (script, cwd) => peer("yosys", ["-q", "-p", script], cwd);
const clocksOf = (netlist) => netlist.portSignals.filter(({ control }) => control === "clock").map(({ name }) => name);
const icarusSignature = (netlist, file, cycles) =>
  icarus(signatureBench(netlist, { cycles, clocks: clocksOf(netlist) }), [file]);

test.each(PUBLISHED)("%s gives its published signature on both engines", (file, cycles, seed, signature) => {
  const netlist = loadNetlist(netlists(file));
  for (const engine of ENGINES)
    expect(simulate(netlist, { engine, init: 0 }).runRandom(Number(cycles), Number(seed))).toBe(signature);
});

test.each(Object.entries(REFUSED))("%s is refused with its line and cause", (file, message) => {
  expect(() => loadNetlist(netlists(file))).toThrow(message);
});

/** The file as Verilog that Icarus can run from all zeros, made without our reader. */
function referenceVerilog(file, name) {
  const cwd = scratch();
  if (file.endsWith(".v") && !file.startsWith("yosys")) {
    writeFileSync(join(cwd, "reference.v"), readFileSync(netlists(file), "utf8").replace(/^reg Q;/m, "reg Q = 0;"));
    return join(cwd, "reference.v");
  }
  if (file.endsWith(".bench")) {
    // s400 reads a net that nothing drives. No output depends on it, so any driver will do.
    writeFileSync(join(cwd, "in.bench"), `${readFileSync(netlists(file), "utf8")}\nPhi1H = NOT(FM)\n`);
    peer("berkeley-abc", ["-c", "read_bench in.bench; write_blif in.blif"], cwd);
  }
  if (!file.endsWith(".v")) {
    // Yosys needs to be told of the clock that these files leave unsaid.
    const blif = readFileSync(file.endsWith(".blif") ? netlists(file) : join(cwd, "in.blif"), "utf8");
    writeFileSync(
      join(cwd, "in.blif"),
      blif.includes(".latch")
        ? blif.replace(".inputs", ".inputs clk").replace(/^(\.latch\s+\S+\s+\S+).*/gm, "$1 re clk 0")
        : blif,
    );
  }
  const read = file.endsWith(".v") ? `read_verilog -icells ${netlists(file)}` : "read_blif -sop in.blif; techmap";
  yosys(
    `${read}; hierarchy -auto-top; rename -top \\${name}; setundef -zero -init; opt_clean; write_verilog -noattr reference.v`,
    cwd,
  );
  return join(cwd, "reference.v");
}

test.each(ALL.filter((file) => !(file in REFUSED) && !PUBLISHED.some(([each]) => each === file)))(
  "%s gives Icarus's signature on both engines",
  (file) => {
    const netlist = loadNetlist(netlists(file));
    const cycles = netlist.cellCount > 30_000 ? 6 : 100;
    const expected = icarusSignature(netlist, referenceVerilog(file, netlist.name), cycles);
    expect(expected).toMatch(/^[0-9a-f]{8}$/);
    for (const engine of ENGINES) expect(signatureOf(netlist, cycles, { engine })).toBe(expected);
  },
);

describe.each(EPFL)("%s", (circuit) => {
  test("its Verilog and its BLIF give one signature", () => {
    const [fromVerilog, fromBlif] = ["v", "blif"].map((extension) =>
      signatureOf(loadNetlist(netlists(`${circuit}.${extension}`)), 1000),
    );
    expect(fromVerilog).toBe(fromBlif);
  });

  test("ABC proves it equal to itself after BLIF, Verilog, JSON and BLIF again", () => {
    const original = netlists(`${circuit}.blif`);
    const last = ["a.blif", "b.v", "c.json", "d.blif"].reduce((file, name) => saved(loadNetlist(file), name), original);
    expect(peer("berkeley-abc", ["-c", `cec ${original} ${last}`])).toMatch(/Networks are equivalent/);
  });
});

test("ABC proves a sequential circuit equal to itself after JSON, and would see a changed gate", () => {
  const original = netlists("itc99/b05.blif");
  const copy = ["a.json", "b.blif"].reduce((file, name) => saved(loadNetlist(file), name), original);
  expect(peer("berkeley-abc", ["-c", `cec ${original} ${copy}`])).toMatch(/Networks are equivalent/);
  writeFileSync(copy, readFileSync(copy, "utf8").replaceAll("\n11 0\n", "\n11 1\n"));
  expect(peer("berkeley-abc", ["-c", `cec ${original} ${copy}`])).toMatch(/NOT EQUIVALENT/);
});

test.each(["iscas89/s5378.v", "iscas85/c432.bench", "yosys/16-bit-mult-gates.v", "itc99/b01.blif", "epfl/ctrl.v"])(
  "our Verilog of %s is accepted by all three peers",
  (file) => {
    const netlist = loadNetlist(netlists(file));
    const ours = saved(netlist, "ours.v");
    yosys(`read_verilog ${ours}; hierarchy -check -auto-top; proc; check -assert`);
    peer("verilator", ["--lint-only", ours]);
    peer("iverilog", ["-t", "null", ours]);
    expect(signatureOf(loadNetlist(ours), 200)).toBe(signatureOf(netlist, 200));
  },
);

test("the tour of structural Verilog, and our rewriting of it, give Icarus's signature", () => {
  const netlist = loadNetlist(fixture("tour.v"));
  const expected = icarusSignature(netlist, fixture("tour.v"), 1000);
  expect(signatureOf(netlist, 1000)).toBe(expected);
  expect(icarusSignature(netlist, saved(netlist, "ours.v"), 1000)).toBe(expected);
});

test.each([
  ["word cells", "proc; memory_collect; write_json out.json"],
  ["optimised word cells", "proc; opt; memory -nomap; opt; write_json out.json"],
  ["the command in our errors", "synth -top behaviour; write_json out.json"],
  ["gate cells in Verilog", "synth -flatten; abc -g cmos4,NMUX,XOR,ANDNOT,ORNOT; write_verilog -noexpr out.v"],
  ["expressions in Verilog", "synth; write_verilog out.v"],
  ["look-up tables in Verilog", "synth -lut 4; write_verilog out.v"],
  ["look-up tables", "synth -lut 4; write_json out.json"],
])("behavioural code, through Yosys as %s, gives Icarus's signature", (_, script) => {
  const cwd = scratch();
  peer("yosys", ["-q", "-p", `hierarchy -top behaviour; ${script}`, fixture("behaviour.v")], cwd);
  const netlist = loadNetlist(join(cwd, script.split(" ").at(-1)));
  expect(signatureOf(netlist, 2000, { engine: "compiled" })).toBe(
    icarusSignature(netlist, fixture("behaviour.v"), 2000),
  );
});

describe.each([
  ["bimode", () => elaborate(bimode.circuit({ indexBits: 4 }))],
  ["a random circuit", () => elaborate(randomCircuit(2, { memories: false }))],
  ["s1423", () => loadNetlist(netlists("iscas89/s1423.bench"))],
])("%s", (_, make) => {
  test.each([
    ["ours.v", "write_json back.json"],
    ["ours.v", "synth -nofsm -noabc; write_verilog back.v"],
    ["ours.json", "write_json back.json"],
    ["ours.json", "write_verilog back.v"],
    ["ours.json", "synth -nofsm -noabc; write_json back.json"],
  ])("comes back from Yosys with its signature (%s, %s)", (name, script) => {
    const netlist = make();
    const cwd = scratch();
    // Yosys may do as it likes with state that has no initial value, so it is given one.
    yosys(
      `read_${name.endsWith(".v") ? "verilog" : "json"} ${saved(netlist, name)}; proc; memory_collect; setundef -zero -init; ${script}`,
      cwd,
    );
    expect(signatureOf(loadNetlist(join(cwd, script.split(" ").at(-1))), 1000)).toBe(signatureOf(netlist, 1000));
  });
});

test.each(["write_bench back.bench", "write_blif back.blif", "write_verilog back.v"])(
  "we read what ABC gives for %s",
  (command) => {
    const cwd = scratch();
    const original = netlists("iscas89/s1196.bench");
    peer("berkeley-abc", ["-c", `read_bench ${original}; zero; strash; if -K 4; ${command}`], cwd);
    expect(signatureOf(loadNetlist(join(cwd, command.split(" ")[1])), 500)).toBe(
      signatureOf(loadNetlist(original), 500),
    );
  },
);

test("the clock input that ABC leaves unconnected is the clock again", () => {
  const cwd = scratch();
  const original = loadNetlist(netlists("iscas89/s27.v"));
  peer("berkeley-abc", ["-c", `read_blif ${saved(original, "ours.blif")}; strash; write_blif back.blif`], cwd);
  expect(clocksOf(loadNetlist(join(cwd, "back.blif")))).toEqual(["CK"]);
  expect(signatureOf(loadNetlist(join(cwd, "back.blif")), 500)).toBe(signatureOf(original, 500));
});

test("Yosys reads our BLIF, and we read its", () => {
  const netlist = lowerMemories(elaborate(bimode.circuit({ indexBits: 3, historyBits: 0 })));
  const cwd = scratch();
  yosys(`read_blif ${saved(netlist, "ours.blif")}; synth; dffunmap; write_blif back.blif`, cwd);
  const back = simulate(loadNetlist(join(cwd, "back.blif")));
  const ours = simulate(netlist);
  const inputs = (cycle) => ({ valid: 1, taken: Number(cycle % 3 === 0) });
  for (let cycle = 0; cycle < 200; cycle++) {
    ours.set({ ...inputs(cycle), pc: cycle % 7 });
    back.set({
      ...inputs(cycle),
      ...Object.fromEntries([0, 1, 2].map((bit) => [`pc[${bit}]`, ((cycle % 7) >> bit) & 1])),
    });
    expect(back.get("prediction")).toBe(ours.get("prediction"));
    for (const sim of [ours, back]) sim.tick();
  }
});

test.each(readdirSync(shared("data/vcd")).filter((name) => name.endsWith(".vcd")))(
  "%s has as many changes as an independent reader counts",
  async (name) => {
    const file = shared(`data/vcd/${name}`);
    const { records } = parseVcd(file);
    expect(records).toBeGreaterThan(40);
    expect((await readWaveInfo(file)).changes).toBe(records);
    expect((await diffWaves(file, file)).difference).toBeUndefined();
  },
);

test("a dump by Icarus is an expected result for us, and equals our own waveform", async () => {
  const netlist = loadNetlist(netlists("yosys/16-bit-mult-gates.v"));
  const cwd = scratch();
  const [theirs, ours] = [join(cwd, "icarus.vcd"), join(cwd, "ours.vcd")];
  const bench = `\`timescale 1ns / 1ns
    module bench; reg [15:0] a = 3, b = 5; wire [15:0] y; multiplier dut(.G11(a), .G12(b), .G14(y));
      initial begin $dumpfile("${theirs}"); $dumpvars; repeat (40) #10 {a, b} = $random; #10 $finish; end
    endmodule`;
  writeFileSync(join(cwd, "plain.v"), readFileSync(saved(netlist, "ours.v"), "utf8").replace(/^`timescale.*/m, ""));
  icarus(bench, [join(cwd, "plain.v")]);
  const vectors = await readVectors(theirs, netlist);
  expect(vectors.cycles).toBe(41);
  expect(netlist).toMatchVectors(vectors, { vcd: ours });
  const { compared, difference, scopeB } = await diffWaves(ours, theirs);
  expect([difference, scopeB, compared > 600]).toEqual([undefined, "bench.dut", true]);
});
