import {
  analyzeTiming,
  cell,
  clockInput,
  constant,
  defineModule,
  input,
  mux,
  output,
  ram,
  register,
  resetInput,
  withClock,
} from "latchwork";
import { delayed, synchronize } from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { scratchFile, sourceLine } from "../support/helpers.js";
import { endpoint } from "../support/timing.js";

/** A register on c1, and whatever `take` makes of it on c2. */
const crossing = (take, c1 = undefined, c2 = undefined) =>
  defineModule(
    "Top",
    { c1: clockInput(c1), c2: clockInput(c2), rst: resetInput(), x: input(2), y: output(2) },
    (io) => {
      const sent = withClock({ clock: io.c1 }, () => delayed("sent", io.x));
      withClock({ clock: io.c2 }, () => io.y.assign(take(sent, io)));
    },
  );
const plain = (sent) => delayed("taken", sent);
const synchronised = (sent) => synchronize("taken", sent);
const clocks = { c1: { period: "10ns" }, c2: { period: "7.3ns" } };
const asynchronous = { asynchronous: true, clocks };

describe("clocks that are taken as related", () => {
  test.each([{}, { clocks }])("get one warning, with the count and the cure, under %j", (options) => {
    expect(analyzeTiming(crossing(plain), options).warnings).toEqual([
      expect.stringMatching(/crossings.test.ts:\d+: 2 paths cross from c1 to c2, .* related[^]*asynchronous: true/),
    ]);
  });

  test("get none if they are phases, or if nothing crosses", () => {
    const [c1, c2] = [10, 60].map((phase) => ({ phase, duty: 30 }));
    expect(analyzeTiming(crossing(plain, c1, c2)).warnings).toEqual([]);
    expect(analyzeTiming(crossing(plain), { clocks: { c1, c2 } }).warnings).toEqual([]);
    expect(analyzeTiming(crossing(plain, c1, c2), { clocks }).warnings).toHaveLength(1);
    expect(analyzeTiming(crossing((_, io) => plain(io.x))).warnings).toEqual([]);
  });
});

describe("asynchronous clocks", () => {
  const crossingsOf = (take) =>
    analyzeTiming(crossing(take), asynchronous).violations.map(({ kind, name }) => `${kind} ${name}`);

  test("pass with a synchroniser, which related ones fail", () => {
    expect(crossing(synchronised)).toMeetTiming(asynchronous);
    expect(crossing(synchronised)).not.toMeetTiming({ clocks });
    expect(analyzeTiming(crossing(synchronised), asynchronous).warnings).toEqual([]);
  });

  test("fail without one, at its line", () => {
    const [{ message, location, margin }] = analyzeTiming(crossing(plain), asynchronous).violations;
    expect(message).toMatch(/sent\[0\]\/Q on c1 reaches taken\[0\]\/D on c2 with no synchroniser[^]*synchronize\(\)/);
    expect([sourceLine(location), margin]).toEqual([expect.stringContaining("const plain"), null]);
    expect(crossing(plain)).not.toMeetTiming(asynchronous);
  });

  test("a lone register without limits is no synchroniser, and two clocks may not meet at an output", () => {
    const lone = (sent) => {
      const taken = register("taken", 2, { setup: 0, hold: 0 });
      taken.assign(sent);
      return taken;
    };
    expect(crossingsOf(lone)).toEqual(["crossing taken[0]/D", "crossing taken[1]/D"]);
    expect(crossingsOf((sent) => synchronised(sent).xor(sent))).toEqual(["crossing y[0]", "crossing y[1]"]);
  });

  test("a memory's words may cross, but not its address", () => {
    const through = (address) => (sent, io) => {
      const words = ram("words", 2, { depth: 4 });
      withClock({ clock: io.c1 }, () => words.write(sent, io.x));
      return plain(words.read(address(sent)));
    };
    expect(crossingsOf(through((sent) => synchronize("at", sent)))).toEqual([]);
    expect(crossingsOf(through((sent) => sent))).toEqual(["crossing taken[0]/D", "crossing taken[1]/D"]);
  });

  test("a divided clock belongs to its port", () => {
    const onHalfOf = (port) => (sent, io) => {
      const half = register("half", 1, { reset: 0, clock: io[port] });
      half.assign(half.not());
      return withClock({ clock: half, resetKind: "async" }, () => plain(sent));
    };
    expect(crossingsOf(onHalfOf("c1")).filter((each) => each.startsWith("crossing"))).toEqual([]);
    expect(crossingsOf(onHalfOf("c2"))).toEqual(["crossing taken[0]/D", "crossing taken[1]/D"]);
  });

  test("each port is timed against its own storage's clock", () => {
    const ports = { c1: clockInput(), c2: clockInput(), x1: input(1), x2: input(1), y1: output(1), y2: output(1) };
    const Top = defineModule("Top", ports, (io) => {
      for (const side of [1, 2]) {
        const held = register(`held${side}`, 1, { clock: io[`c${side}`], delay: 100, setup: 50 });
        held.assign(cell.buf(io[`x${side}`], { delay: 200 }));
        io[`y${side}`].assign(held);
      }
    });
    const report = analyzeTiming(Top, asynchronous);
    const slacks = ["held1/D", "held2/D", "y1", "y2"].map((name) => endpoint(report, name).setupSlack);
    expect(slacks).toEqual([5000 - 250, 3650 - 250, 10_000 - 100, 7300 - 100]);
    expect(report.clocks.map(({ name }) => name)).toEqual(["c1", "c2"]);
  });

  test("an input that both read gets a warning, unless one synchronises it", () => {
    const reading = (take) => crossing((sent, io) => synchronize("seen", sent).xor(take(io.x)));
    expect(analyzeTiming(reading(plain), asynchronous).warnings).toEqual([expect.stringContaining("same input: x")]);
    expect(analyzeTiming(reading(synchronised), asynchronous).warnings).toEqual([]);
  });

  test("are for an SDC file to declare, if there is one", () => {
    expect(() => analyzeTiming(crossing(plain), { asynchronous: true, sdc: "top.sdc" })).toThrow("set_clock_groups");
  });
});

test("an input whose paths are all false needs no delay", () => {
  const Top = defineModule("Top", { clk: clockInput(), rst: resetInput(), y: output(1) }, (io) => {
    const toggle = register("toggle", 1, { reset: 0, resetKind: "async" });
    toggle.assign(toggle.not());
    io.y.assign(toggle);
  });
  const start = "create_clock -period 2 [get_ports clk]\nset_output_delay 0 -clock clk [get_ports y]\n";
  const report = (flag) =>
    analyzeTiming(Top, { sdc: scratchFile("top.sdc", `${start}set_false_path ${flag} -from [get_ports rst]\n`) });
  expect(report("")).toMatchObject({
    warnings: [],
    unconstrained: [{ name: "toggle/CLEAR", reason: "reached only by false paths", isDeclared: true }],
  });
  expect(report("-hold").warnings).toEqual([expect.stringContaining("without an input delay are not timed: rst")]);
});

test("a signal that clocks storage but is no clock is named", () => {
  const Top = defineModule("Top", { strobe: input(1), x: input(1), y: output(1) }, (io) => {
    const held = register("held", 1, { clock: io.strobe });
    held.assign(io.x);
    io.y.assign(held);
  });
  expect(() => analyzeTiming(Top)).toThrow('Its storage is clocked by "strobe". Make the clock a clockInput()');
});

describe("with asynchronous clocks, less usual crossings", () => {
  const ports = { c1: clockInput(), c2: clockInput(), rst: resetInput(), x: input(1), choice: input(1), y: output(1) };
  const on = (clock, name, value) => withClock({ clock }, () => delayed(name, value));
  const crossingsOf = (body) =>
    analyzeTiming(
      defineModule("Top", ports, (io) => io.y.assign(body(io, on(io.c1, "sent", io.x.and(io.choice))))),
      asynchronous,
    )
      .violations.filter(({ kind }) => kind === "crossing")
      .map(({ name }) => name);
  const either = (io) => mux(io.choice, io.c1, io.c2);

  test.each([
    ["a C-element", (io, sent) => on(io.c2, "taken", cell.cElement(sent, on(io.c1, "late", sent)))],
    ["a mutex", (io, sent) => on(io.c2, "taken", cell.mutex(sent, on(io.c1, "late", sent))[0])],
    ["a chosen clock", (io, sent) => on(either(io), "taken", sent)],
  ])("are found through %s", (_, body) => {
    expect(crossingsOf(body)).toEqual([expect.stringMatching(/^taken.*D$/)]);
  });

  test("are found where a first stage feeds no data pin", () => {
    const body = (io, sent) =>
      cell.flipFlop(io.c2, io.x, { clear: cell.flipFlop(io.c2, sent, { name: "taken", setup: 0, hold: 0 }) });
    expect(crossingsOf(body)).toEqual(["taken/D"]);
  });

  test("are not found between registers on one chosen clock, or in a reset's synchroniser", () => {
    expect(crossingsOf((io, _, clock = either(io)) => on(clock, "second", on(clock, "first", io.x)))).toEqual([]);
    const underReset = (value) => (io, sent) =>
      withClock({ clock: io.c2, reset: sent, resetKind: "async" }, () =>
        synchronize("s", value(io), { reset: 1, stages: 3 }),
      );
    expect(crossingsOf(underReset(() => constant(1, 0)))).toEqual([]);
    expect(crossingsOf(underReset((io) => io.x))).toEqual(["s2/PRESET", "s3/PRESET"]);
  });
});
