import { expect, test } from "vitest";
import { typeErrors, userProject } from "../support/project.js";

// Exactly the lines marked "wrong" must be red, with a message that holds the text after the colon.
const SOURCE = `
import { array, bundle, cell, concat, constant, defineModule, enumeration, input, instance, mux, output, ram, register, signed, simulate, stateMachine, switchOn, unsigned, when, wire, type Shape, type UInt, type Value, fromNetlist, loadNetlist, channel, channelInput, channelOutput } from "latchwork";
import { compute, fifo, join, merge } from "latchwork/parts";
import { bimode } from "latchwork/designs";

const computed: number = 8;
const Op = enumeration(["Add", "Sub"]);
const Request = bundle({ op: Op, data: array(2, 8) });
const Child = defineModule("Child", { d: input(8), q: output(8) }, (io) => io.q.assign(io.d));
const Generic = <W extends number>(width: W) =>
  defineModule("Generic", { a: input(width), pair: input(bundle({ x: unsigned(width) })), y: output(width), wide: output(width + 1) }, (io) => {
    io.y.assign(mux(io.a.bit(0), io.a.add(1), io.pair.x));
    io.wide.assign(io.a.addWide(io.a));
    io.y.assign(io.a.truncate(4)); // wrong: UInt<4>
  });

const Stage = <V extends Value>(shape: Shape<V>) =>
  defineModule("Stage", { d: input(shape), q: output(shape) }, (io) => {
    const held = register("held", shape);
    held.assign(io.d);
    io.q.assign(held);
  });
const tryWidth = <W extends number>(width: W) => simulate(Generic(width)).set({ a: 1, pair_x: 1 });

const ports = { a: input(8), b: input(4), s: input(signed(8)), n: input(computed), huge: input(2048), request: input(Request), y: output(8) };
const Top = defineModule("Top", ports, (io) => {
  io.y.assign(io.a.add(io.n).xor(255n));
  io.n.add(io.a);
  io.y.assign(concat(io.b, io.a.slice(6, 3)));
  io.y.assign(io.b.mulWide(io.b));
  io.y.assign(io.b.extend(8));
  io.y.assign(io.s.asUnsigned());
  io.y.assign(mux(io.a.eq(0), 3, io.request.data.at(1)));
  io.y.assign(io.huge.addWide(1).truncate(8));
  io.y.assign(instance("generic", Generic(8), { a: 1, pair: { x: io.a } }).y);
  io.y.assign(cell.nand(io.a, io.a, { delay: "2ns" }));
  io.y.assign(instance("stage", Stage(Request), { d: io.request }).q.data.at(0));
  io.y.assign(instance("loose", fromNetlist(loadNetlist("a.v")), { d: io.a, e: 1 }).q);
  instance("typed", fromNetlist(loadNetlist("a.v"), { d: input(8) }), { d: io.b }); // wrong: UInt<4>
  const wide: UInt<130> = concat(constant(100, 0), constant(30, 0));
  register("held", Request, { reset: { op: "Add", data: [1, 2] } }).assign(io.request);
  stateMachine("good", { Idle: (goto) => goto("Run"), Run: (goto) => goto("Idle") }).is("Run");

  io.y.assign(io.b); // wrong: 'UInt<4>' is not assignable to parameter of type
  io.y.assign(io.a.addWide(io.a)); // wrong: UInt<9>
  io.y.assign(concat(io.a, io.b)); // wrong: UInt<12>
  io.y.assign(io.a.slice(7, 1)); // wrong: UInt<7>
  io.y.assign(io.s); // wrong: SInt<8>
  io.a.add(io.b); // wrong: UInt<4>
  io.a.addWide(io.b); // wrong: UInt<4>
  io.y.assign(true); // wrong: 'boolean'
  io.why.assign(1); // wrong: Property 'why' does not exist
  when(io.a, () => {}); // wrong: UInt<8>
  mux(io.a.eq(0), io.a, io.b); // wrong: UInt<4>
  instance("child", Child, { d: io.b }); // wrong: UInt<4>
  instance("child", Child, { q: io.a }); // wrong: 'q' does not exist
  wire("op", Op).assign("Mul"); // wrong: "Mul"
  switchOn(io.request.op).case("Mul", () => {}); // wrong: "Mul"
  io.request.opp; // wrong: 'opp' does not exist
  ram("m", 8, { depth: 16 }).write(io.b, io.b); // wrong: UInt<4>
  stateMachine("bad", { Idle: (goto) => goto("Gone") }); // wrong: "Gone"
  cell.buf(io.a, { delay: "2" }); // wrong: "2"
});

const sim = simulate(Top);
sim.set({ a: 1, request_op: "Add", request_data_1: 2, rst: 0 });
const value: bigint = sim.get("y");
sim.set({ y: 1 }); // wrong: 'y' does not exist
sim.get("yy"); // wrong: "yy"
simulate(bimode.circuit({ indexBits: 4, choiceUpdate: "always" })).get("prediction");
bimode.circuit({ indexBit: 4 }); // wrong: 'indexBit' does not exist

const Queue = defineModule("Queue", { a: channelInput(8), b: channelInput(4), go: channelInput(), y: channelOutput(8), both: channelOutput(bundle({ a: 8, b: 4 })) }, (io) => {
  const all = join("all", { a: io.a, b: io.b, go: io.go });
  io.both.assign(all);
  io.y.assign(fifo("fifo", compute("sum", all, all.data.a.add(1)), { depth: 2 }));
  io.y.assign(io.b); // wrong: UInt<4>
  channel("bare").assign(io.a); // wrong: undefined
  all.data.go; // wrong: 'go' does not exist
  merge("either", [io.a, io.b]).data.bit(0); // wrong: UInt<4>
});
const bench = simulate(Queue);
bench.send("a", 1);
const token: Promise<bigint> = bench.receive("y");
const field: bigint = bench.sink("both")[0].a;
bench.send("y", 1); // wrong: "y"
bench.receive("a"); // wrong: "a"
`;

test("the type checker accepts right widths and names, and says what is wrong with the others", () => {
  const errors = typeErrors(userProject({ "design.ts": SOURCE }), ["design.ts"], { skipLibCheck: false });
  const wrong = SOURCE.split("\n").filter((line) => line.includes("// wrong: "));
  expect(errors).toEqual(
    wrong.map((line) => ({ line: line.trim(), message: expect.stringContaining(line.split("// wrong: ")[1]) })),
  );
});
