import { spawnSync } from "node:child_process";
import {
  array,
  bundle,
  cell,
  channel,
  clockInput,
  concat,
  defineModule,
  elaborate,
  enumeration,
  input,
  instance,
  latch,
  matchedDelay,
  mux,
  output,
  ram,
  register,
  resetInput,
  rom,
  stateMachine,
  simulate,
  switchOn,
  when,
  wire,
  withClock,
} from "latchwork";
import { bimode } from "latchwork/designs";
import { expect, test } from "vitest";
import { Counter } from "../../examples/counter.js";
import { elaborationError } from "../support/helpers.js";
import { userProject } from "../support/project.js";

const ports = { a: input(8), b: input(4), go: input(1), y: output(8) };
const Endless = () => defineModule("Endless", {}, () => instance("again", Endless()));

/** A mistake, what the message must say, and a piece of the line that it must blame. */
const MISTAKES = [
  [() => stateMachine("s", { Idle() {}, 1() {} }), /a state cannot be called "1"/, "stateMachine("],
  [(io) => io.y.assign(io.a[0]), /not undefined\n.*\.bit\(i\)/, "io.a[0]"],
  [(io) => io.a.add(io.b), /a\.add\(\) needs 8 bits, but was given "b" \(4 bits\)\n.*\.extend\(8\)/, "io.a.add(io.b)"],
  [(io) => io.y.assign(256), /256 does not fit in "y" \(8 unsigned bits\)\n.*0 to 255/, "assign(256)"],
  [(io) => io.y.assign(1.5), /needs a whole number, not 1.5/, "assign(1.5)"],
  [(io) => io.a.assign(1), /"a" cannot be assigned: it is an input of this module/, "io.a.assign(1)"],
  [(io) => io.a.not().assign(1), /computed from other signals/, "not().assign"],
  [(io) => (io.y = io.a), /= cannot drive the port "y".*\n.*\.y\.assign/, "io.y = io.a"],
  [(io) => io.og, /no port "og"\n.*The ports are: a, b, go, y/, "io.og"],
  [(io) => io.a.slice(2, 5), /no bits 2 down to 5/, "slice(2, 5)"],
  [(io) => io.a.bit(8), /"a" \(8 bits\) has no bit 8/, "bit(8)"],
  [(io) => io.a.extend(4), /narrower\n.*truncate\(4\)/, "extend(4)"],
  [(io) => io.a.shl(-1), /a shift needs/, "shl(-1)"],
  [(io) => when(io.a, () => {}), /when\(\) needs 1 bit/, "when(io.a"],
  [(io) => when(io.go, io.y.assign(1)), /a branch needs a function/, "when(io.go"],
  [(io) => mux(io.go, 1, 2), /cannot tell its width/, "mux(io.go"],
  [
    (io) => [io.y.assign(1), io.y.assign(2)],
    /output "y" of Broken has two drivers.*errors\.test\.ts:\d+/,
    "io.y.assign(2)",
  ],
  [(io) => when(io.go, () => io.y.assign(1)), /output "y" of Broken is not assigned on every path/, "const ports"],
  [(io) => io.y.slice(6, 0).assign(0), /nothing drives bit 7 of output "y"/, "const ports"],
  [(io) => io.y.assign(wire("loose", 8)), /nothing drives wire "loose"/, 'wire("loose"'],
  [() => [wire("twin", 1), register("twin", 1)], /already has something named "twin"/, 'register("twin"'],
  [() => wire("a.b", 1), /cannot name a signal/, 'wire("a.b"'],
  [() => wire("none", 0), /a width must be a whole number from 1/, 'wire("none"'],
  [() => register("r", 4, { rest: 0 }), /unknown option "rest"\n.*Did you mean "reset"/, "rest: 0"],
  [() => register("r", 4, wire("on", 1)), /the options must be an object with a name for each/, 'wire("on"'],
  [(io) => register("r", 8, { reset: io.a }), /must be a constant/, "reset: io.a"],
  [() => latch("l", 1), /needs an enable/, 'latch("l"'],
  [() => wire("e", enumeration(["Idle", "Busy"])).assign("Idel"), /no member "Idel"\n.*Did you mean "Idle"/, "Idel"],
  [() => wire("p", bundle({ x: 1, y: 1 })).assign({ x: 1 }), /"y" of "p" needs a signal, not undefined/, "{ x: 1 }"],
  [() => wire("v", array(3, 1)).at(3), /has no element 3/, "at(3)"],
  [(io) => [switchOn(io.b).case([1, 1], () => {})], /case 1 can never be taken/, "[1, 1]"],
  [(io) => ram("m", 8, { depth: 16 }).read(io.a), /the address of "m" needs 4 bits/, "read(io.a)"],
  [() => ram("m", 8, { depth: 3, initial: [1, 2] }), /has 3 words, but its contents have 2/, "[1, 2]"],
  [() => rom("m", 2, [1, 4]), /4 does not fit in word 1 of "m"/, "[1, 4]"],
  [() => instance("c", Counter(8), { enabel: 1 }), /no port "enabel"\n.*Did you mean "enable"/, "enabel"],
  [() => instance("c", Counter), /needs a module, not a function\n.*Counter\(8\)/, "Counter)"],
  [(io) => io.y.assign(instance("c", Counter(8)).count), /nothing drives input "enable" of instance "c"/, "Counter(8)"],
  [(io) => cell.and(io.a, io.b), /each input of the cell needs 8 bits/, "cell.and"],
  [(io) => cell.buf(io.a, { delay: "5" }), /"5" is not a time/, 'delay: "5"'],
  [(io) => concat(1, io.a), /concat\(\) needs a signal, not 1\n.*constant\(width, value\)/, "concat(1"],
  [(io) => io.y.assign(io.a.not), /not a function\n.*brackets/, "io.a.not)"],
  [() => register(8, { reset: 0 }), /8 cannot name a signal\n.*first argument is its name/, "register(8"],
  [() => ram(8, { depth: 2 }), /8 cannot name a memory/, "ram(8"],
  [() => instance(Counter(2), {}), /cannot name an instance/, "instance(Counter"],
  [() => instance("i", bimode), /call its circuit\(\)/, "bimode"],
  [(io) => when(io.go, () => {}).else(() => {}), /no arm "else"\n.*otherwise/, ".else("],
  [(io) => switchOn(io.go).default(() => {}), /no arm "default"\n.*otherwise/, ".default("],
  [() => channel("c", { a: 4 }), /Wrap the fields in bundle/, 'channel("c"'],
  [(io) => mux(io.go, channel("c", 4), channel("d", 4)), /not the channel "c"\n.*selectInput/, "mux(io.go"],
  [(io) => io.y.assign(channel("c", 8)), /not the channel "c"\n.*\.data/, 'channel("c"'],
  [
    (io, c = channel("c")) => when(io.go, () => c.assign(channel("d"))),
    /when\(\) cannot steer tokens into "c"/,
    "c.assign",
  ],
  [() => channel("c", 4).assign(channel("d", 5)), /"c" carries 4 bits, but "d" carries 5 bits\n.*compute/, ".assign("],
  [() => wire("w", bundle({ a: 1, b: 1 })).assign(wire("v", bundle({ b: 1, a: 1 }))), /in the order a, b/, 'wire("w"'],
  [(io) => matchedDelay(io.go, { margin: 0.3 }), /a percentage: 0, or from 1/, "matchedDelay"],
  [() => instance("first", Endless()), /nested more than 400 deep/, "const Endless"],
];

test.each(MISTAKES.map(([body, message, line]) => [line, body, message]))(
  "%s is refused at its line",
  (line, body, message) => {
    const error = elaborationError(ports, body);
    expect(error.message).toMatch(message);
    expect(error.message).toMatch(/^test.dsl.errors\.test\.ts:\d+: /);
    expect(error.line).toContain(line);
  },
);

test("assigning a register under another clock gets a warning", () => {
  const assigned = (choose) => {
    const module = defineModule("T", { a: clockInput(), b: clockInput(), y: output(1) }, (io) => {
      const stored = register("stored", 1, { clock: io.a });
      withClock({ clock: choose(io) }, () => stored.assign(stored.not()));
      io.y.assign(stored);
    });
    return elaborate(module).warnings;
  };
  expect(assigned((io) => io.b)).toEqual([
    expect.stringMatching(/test.ts:\d+: register "stored" is assigned inside withClock/),
  ]);
  expect(assigned((io) => io.a)).toEqual([]);
});

test("an unread input that is named like a clock or a reset gets that cure", () => {
  const { warnings } = elaborate(defineModule("T", { clock: input(1), rst_n: input(1), burst: input(1) }, () => {}));
  expect(warnings.map((warning) => /clockInput|resetInput|mux/.exec(warning)[0])).toEqual([
    "clockInput",
    "resetInput",
    "mux",
  ]);
});

test("a signal cannot reach into another module except through a port", () => {
  const { message } = elaborationError(ports, (io) => {
    instance(
      "thief",
      defineModule("Thief", { y: output(8) }, (inner) => inner.y.assign(io.a)),
    );
  });
  expect(message).toMatch(/"a" \(8 bits\) belongs to module Broken/);
});

test("with several clocks, each register must say which it uses, and a reset must be declared", () => {
  const clocks = { a: clockInput(), b: clockInput() };
  expect(elaborationError(clocks, () => register("r", 1)).message).toMatch(/several clocks.*\n.*withClock/);
  expect(elaborationError(clocks, (io) => register("r", 1, { clock: io.a, reset: 0 })).message).toMatch(
    /no reset\n.*resetInput/,
  );
});

test("with several resets, a memory write must say which one stops it", () => {
  const resets = { c: clockInput(), r1: resetInput(), r2: resetInput() };
  expect(elaborationError(resets, () => ram("m", 4, { depth: 2 }).write(0, 9)).message).toMatch(/several resets/);
});

test("hardware outside a module is refused, and a failure leaves the next elaboration unharmed", () => {
  expect(() => elaborate(defineModule("Bad", {}, () => wire("w", 0)))).toThrow(/width/);
  expect(() => register("r", 1)).toThrow(/only while a module's body is running/);
  expect(simulate(Counter(2), { init: 0 }).get("count")).toBe(0n);
});

test("a register that is never assigned gets a warning", () => {
  const netlist = elaborate(
    defineModule("Idle", { y: output(1) }, (io) => io.y.assign(register("r", 1, { reset: 0 }))),
  );
  expect(netlist.warnings).toEqual([expect.stringMatching(/errors\.test\.ts:\d+: register "r" is never assigned/)]);
});

test("the user's line is blamed when source maps are on, as they are under tsx", () => {
  const source = `import { defineModule, elaborate, output } from "latchwork";
    elaborate(defineModule("M", { y: output(2) }, (io) => io.y.assign(9)));`;
  const cwd = userProject({ "mine.js": source });
  expect(spawnSync(process.execPath, ["--enable-source-maps", "mine.js"], { cwd, encoding: "utf8" }).stderr).toContain(
    "mine.js:2: 9 does not fit",
  );
});
