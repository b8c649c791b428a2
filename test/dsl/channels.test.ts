import {
  bundle,
  cell,
  channel,
  channelInput,
  channelOutput,
  clockInput,
  elaborate,
  loadNetlist,
  matchedDelay,
  register,
  resetInput,
  saveNetlist,
  analyzeTiming,
} from "latchwork";
import { scalpIssuer } from "latchwork/designs";
import {
  allOf,
  completion,
  compute,
  computeDualRail,
  conditional,
  fifo,
  fork,
  join as joinChannels,
  latchStage,
  merge,
  selectOutput,
} from "latchwork/parts";
import "latchwork/vitest";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inLine } from "../support/handshakes.js";
import { elaborationError, scratch } from "../support/helpers.js";

const ports = { in: channelInput(8), out: channelOutput(8) };
const twoPhase = { ...ports, in: channelInput(8, { protocol: "twoPhase" }) };
const narrow = { ...ports, other: channelInput(4) };

// prettier-ignore
test.each([
  [ports, (io) => io.out.assign(fork("f", io.in)[0]), /nothing drives the acknowledge of channel "f.out1"\n.*one receiver/, "fork("],
  [ports, (io) => [io.out.assign(io.in), latchStage("s", io.in)], /acknowledge of channel "in" has two drivers.*\n.*fork\(\)/, "latchStage("],
  [ports, (io) => io.in.ack.assign(io.in.req), /nothing drives the request of channel "out"\n.*one sender/, "const ports"],
  [ports, (io) => io.in.assign(io.out), /tokens come out of "in".*\n.*to\.assign\(from\)/, "io.in.assign"],
  [ports, (io) => io.out.assign(io.in.data), /"out" needs a channel, not a signal/, "io.out.assign"],
  [ports, (io) => io.out.assign(compute("c", io.in)), /"out" carries 8 bits, but "c" carries no data/, "compute("],
  [ports, (io) => io.out.assign(compute("c", io.in, io.in.data.bit(0))), /"out" carries 8 bits, but "c" carries 1 bit\n.*compute/, "compute("],
  [ports, (io) => io.in.request, /channel "in" has no wire "request"\n.*req/, "io.in.request"],
  [twoPhase, (io) => io.out.assign(io.in), /needs a four-phase channel, but "in" is two-phase\n.*toFourPhase/, "io.out.assign"],
  [twoPhase, (io) => fifo("f", io.in, { depth: 1 }), /"f" needs a four-phase channel/, "fifo("],
  [ports, (io) => fifo("f", io.in), /a FIFO's depth is a whole number from 1/, "fifo("],
  [ports, (io) => latchStage("s", io.in, { controller: "mueller" }), /controller cannot be "mueller"/, "latchStage("],
  [narrow, (io) => merge("m", [io.in, io.other]), /each input of "m" needs 8 bits/, "merge("],
  [ports, (io) => latchStage(io.in), /a part needs a name, not the channel "in"/, "latchStage("],
  [ports, (io) => compute("c", io.in, 5), /the data of "c" needs a signal, not 5/, "compute("],
  [ports, (io) => conditional("c", io.in, io.in.data), /the condition of "c" needs 1 bit/, "conditional("],
  [ports, (io) => allOf(io.in.req, io.in.req), /allOf\(\) needs a list/, "allOf("],
  [ports, (io) => completion(io.in.data), /completion\(\) needs a dual-rail value, not .*in_data/, "completion("],
  [ports, (io) => computeDualRail("c", io.in, io.in.data, (a) => a), /needs a list of operands/, "computeDualRail("],
  [ports, (io) => computeDualRail("c", io.in, [io.in.data], (a) => a.one), /the result of "c" needs a dual-rail/, "computeDualRail("],
  [narrow, (io) => merge("m", io.in, io.other), /needs a list of channels/, "merge("],
  [narrow, (io) => joinChannels("j", [io.in, io.other]), /needs channels by name, not an array/, "joinChannels("],
  [ports, (io) => selectOutput("s", io.in, io.in.data), /chooses among 2, so its index needs 1 bit, not 8/, "selectOutput("],
  [ports, () => channel("c", 8, { protocol: "threePhase" }), /protocol cannot be "threePhase"/, "channel("],
  [ports, () => channel("in"), /already has something named "in"/, "channel("],
  [ports, (io) => matchedDelay(io.in.req, { margin: 100 }), /the margin is a percentage/, "matchedDelay("],
  [ports, (io) => [io.out.assign(io.in), cell.buf(matchedDelay(io.in.req))], /not the request of any channel/, "matchedDelay("],
])("a mistake with channels is named with its line (%#)", (given, body, message, line) => {
  expect(elaborationError(given, body)).toEqual({ message: expect.stringMatching(message), line: expect.stringContaining(line) });
});

test("no delay is matched to data that follows a clock", () => {
  const { message } = elaborationError({ ...ports, clk: clockInput(), rst: resetInput() }, (io) => {
    const count = register("count", 8, { reset: 0 });
    count.assign(count.add(1));
    io.out.assign(compute("stamped", io.in, io.in.data.xor(count)));
  });
  expect(message).toMatch(/no delay can match the data of "out": it follows "clk"/);
});

test("a channel is a request, an acknowledge that goes the other way, and the leaves of its data", () => {
  const { ports: flat } = elaborate(inLine("Flat", bundle({ a: 2, b: 3 }), (from) => from));
  expect(flat.map(({ name, direction }) => `${direction} ${name}`)).toEqual([
    "input in_req",
    "output in_ack",
    "input in_data_a",
    "input in_data_b",
    "output out_req",
    "input out_ack",
    "output out_data_a",
    "output out_data_b",
  ]);
});

test.each(["json", "v"])("channels survive a .%s file, with their checks and their margins", (extension) => {
  const sizes = { columns: 3, chunkBits: 4, depth: 2, addressBits: 2 };
  const [netlist, file] = [elaborate(scalpIssuer.circuit(sizes)), join(scratch(), `issuer.${extension}`)];
  saveNetlist(netlist, file);
  const loaded = loadNetlist(file);
  expect(loaded).toMatchModel(scalpIssuer.model(sizes), {
    stimulus: scalpIssuer.stimulus(sizes),
    cycles: 50,
    spread: 30,
    lanes: 3,
  });
  const margins = (each) => analyzeTiming(each).bundling.map(({ margin }) => margin);
  expect(margins(loaded)).toEqual(margins(netlist));
});
