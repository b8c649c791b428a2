import {
  array,
  bundle,
  cast,
  concat,
  constant,
  defineModule,
  enumeration,
  input,
  instance,
  output,
  register,
  select,
  shapeOf,
  signed,
  simulate,
  stateMachine,
  switchOn,
  vec,
  when,
  wire,
} from "latchwork";
import "latchwork/vitest";
import { expect, test } from "vitest";

const exhaustive = { stimulus: "exhaustive" };

test("when, elseWhen and otherwise take the first arm that holds, and later assignments win", () => {
  const module = defineModule("Priority", { a: input(1), b: input(1), c: input(1), y: output(3) }, (io) => {
    io.y.assign(7);
    when(io.a, () => when(io.c, () => io.y.assign(1)))
      .elseWhen(io.b, () => io.y.assign(2))
      .otherwise(() => io.y.slice(1, 0).assign(0));
    when(io.b.and(io.c), () => io.y.bit(2).assign(1));
  });
  expect(module).toMatchModel(
    () =>
      ({ a, b, c }) => ({ y: (a ? (c ? 1n : 7n) : b ? 2n : 4n) | (b && c ? 4n : 0n) }),
    exhaustive,
  );
});

test("a wire declared inside a branch needs no value outside it", () => {
  const module = defineModule("Local", { a: input(1), b: input(2), y: output(2) }, (io) => {
    io.y.assign(0);
    when(io.a, () => {
      const next = wire("next", 2);
      next.assign(io.b.add(1));
      io.y.assign(next);
    });
  });
  expect(module).toMatchModel(
    () =>
      ({ a, b }) => ({ y: a ? (b + 1n) % 4n : 0n }),
    exhaustive,
  );
});

test("a switch matches numbers, lists and patterns, with priority where they overlap", () => {
  const module = defineModule("Decode", { op: input(4), data: input(3), y: output(3), z: output(3) }, (io) => {
    switchOn(io.op)
      .case(0, () => io.y.assign(io.data))
      .case([1, 9], () => io.y.assign(io.data.not()))
      .case("1??1", () => io.y.assign(5))
      .otherwise(() => io.y.assign(2));
    const cases = switchOn(io.op.truncate(3));
    for (let code = 0; code < 8; code++) cases.case(code, () => io.z.assign(io.data.add(code)));
  });
  const model =
    () =>
    ({ op, data }) => ({
      y: op === 0n ? data : op === 1n || op === 9n ? 7n - data : (op & 9n) === 9n ? 5n : 2n,
      z: (data + op) % 8n,
    });
  expect(module).toMatchModel(model, exhaustive);
});

test("a state machine recognises 1, 1, 0", () => {
  const module = defineModule("Detector", { bit: input(1), found: output(1) }, (io) => {
    const state = stateMachine("state", {
      Idle: (goto) => when(io.bit, () => goto("One")),
      One: (goto) => when(io.bit, () => goto("Two")).otherwise(() => goto("Idle")),
      Two: (goto) => when(io.bit.not(), () => goto("Idle")),
    });
    io.found.assign(state.is("Two").and(io.bit.not()));
  });
  expect(module).toMatchModel(() => {
    let seen = "";
    return ({ bit }) => ({ found: (seen = (seen + bit).slice(-3)) === "110" });
  });
  const sim = simulate(module);
  sim.reset();
  sim.set({ bit: 1 });
  sim.tick();
  expect(sim.label("state")).toBe("One");
});

test("bundles, arrays and enumerations pass through ports, registers and casts", () => {
  const Op = enumeration({ Keep: 1, Negate: 2 });
  const Request = bundle({ op: Op, data: array(2, signed(4)) });
  const Stage = defineModule("Stage", { d: input(Request), q: output(Request) }, (io) => {
    const held = register("held", shapeOf(io.d), { reset: { op: "Keep", data: [-1, 2] } });
    held.assign(io.d);
    io.q.assign(held);
  });
  const module = defineModule("Top", { request: input(Request), y: output(signed(4)), raw: output(10) }, (io) => {
    const { q } = instance("stage", Stage, { d: cast(Request, io.request.asUnsigned()) });
    switchOn(q.op)
      .case("Keep", () => io.y.assign(q.data.at(0)))
      .case("Negate", () => io.y.assign(q.data.at(1).neg()));
    io.raw.assign(q.asUnsigned());
  });
  const sim = simulate(module);
  sim.reset();
  expect([sim.get("y"), sim.bits("raw")]).toEqual([-1n, "0010111101"]);
  sim.set({ request_op: "Negate", request_data_0: 3, request_data_1: -5 });
  sim.tick();
  expect([sim.get("y"), sim.probe("stage.held_data_0"), sim.label("stage.q_op")]).toEqual([5n, 3n, "Negate"]);
});

test("an array of registers is read and written through a signal", () => {
  const module = defineModule(
    "File",
    { write: input(1), at: input(2), from: input(2), data: input(5), y: output(5) },
    (io) => {
      const words = register("words", array(3, 5), { reset: 0 });
      when(io.write, () => words.assignAt(io.at, io.data));
      io.y.assign(words.at(io.from));
    },
  );
  expect(module).toMatchModel(() => {
    const words = [0n, 0n, 0n];
    return ({ write, at, from, data }) => {
      const y = words[from] ?? 0n;
      if (write && at < 3n) words[at] = data;
      return { y };
    };
  });
});

test("select, vec, matches and assignment to a concatenation", () => {
  const module = defineModule(
    "Pick",
    { at: input(2), a: input(3), y: output(3), z: output(3), hit: output(1), top: output(1), rest: output(3) },
    (io) => {
      io.y.assign(select(io.at, [io.a, 6, io.a.not()]));
      io.z.assign(vec([constant(3, 1), io.a]).at(io.at.bit(0)));
      io.hit.assign(io.a.matches("1?0"));
      concat(io.top, io.rest).assign(io.a.addWide(3));
    },
  );
  const model =
    () =>
    ({ at, a }) => ({
      y: [a, 6n, 7n - a, 0n][at],
      z: at % 2n ? a : 1n,
      hit: a === 4n || a === 6n,
      top: a > 4n,
      rest: (a + 3n) % 8n,
    });
  expect(module).toMatchModel(model, exhaustive);
});

test("on a spare code of an enumeration no case is taken, except by a wire that would otherwise have no value", () => {
  const module = defineModule("Spare", { code: input(2), y: output(2) }, (io) => {
    const held = register("held", 2, { initial: 0 });
    switchOn(cast(enumeration(["A", "B", "C"]), io.code))
      .case(["A", "B"], () => io.y.assign(1))
      .case("C", () => [io.y.assign(2), held.assign(3)]);
  });
  const sim = simulate(module);
  sim.set({ code: 3 });
  sim.tick();
  expect([sim.probe("held"), sim.get("y")]).toEqual([0n, 2n]);
});

test("and, or, xor and add take any number of operands", () => {
  const module = defineModule("Many", { a: input(2), b: input(2), y: output(2) }, (io) =>
    io.y.assign(io.a.add(io.b, io.a.xor(io.b, 1), 2)),
  );
  expect(module).toMatchModel(
    () =>
      ({ a, b }) => ({ y: (a + b + (a ^ b ^ 1n) + 2n) % 4n }),
    exhaustive,
  );
});
