// Round a ring every request leads to every other, so a channel must vouch for its data only to the same token's requests.
import { analyzeTiming, channel, channelInput, channelOutput, defineModule, register, rom } from "latchwork";
import { compute, fork, initialToken, join, latchStage, merge, selectOutput } from "latchwork/parts";
import "latchwork/vitest";
import { expect, test } from "vitest";
import { inLine } from "../support/handshakes.js";

test("two channels that carry one memory's word each wait for it", () => {
  const words = Array.from({ length: 64 }, (_, address) => (5 * address + 3) % 64);
  const Chase = defineModule("Chase", { steps: channelInput(), out: channelOutput(6) }, (io) => {
    const back = channel("back", 6);
    const at = latchStage("at", initialToken("first", back, 0));
    const turn = join("turn", { at, step: io.steps });
    const word = rom("words", 6, words).read(at.data.mul(at.data).add(at.data.rotate(1)));
    const ways = selectOutput("parity", turn, at.data.bit(0)).map((way, side) => compute(`read${side}`, way, word));
    const [out, again] = fork("next", latchStage("word", merge("either", ways)));
    io.out.assign(out);
    back.assign(latchStage("spare", again));
  });
  const model =
    (at = 0) =>
    () => ({ out: (at = words[(at * at + (((at << 1) | (at >> 5)) % 64)) % 64]) });
  expect(Chase).toMatchModel(model, { cycles: 20, lanes: 4, delays: "generic", spread: 30 });
});

/** A register that steps on each token, and is clocked by the acknowledge of the stage that takes the token. */
const Stepping = (isAwaited) =>
  inLine("Stepping", 8, (from) => {
    const held = latchStage("held", from);
    const state = register("state", 8, { clock: held.ack, reset: 0, resetKind: "async" });
    const next = state.add(held.data);
    state.assign(next);
    return latchStage("result", compute("sum", held, isAwaited ? next : held.data));
  });

test("a register that is clocked by an acknowledge has until then for that channel's data", () => {
  expect(Stepping(true)).toMeetTiming({ spread: 30 });
  const { violations } = analyzeTiming(Stepping(false), { spread: 30 });
  expect(violations).toMatchObject([{ kind: "bundling", name: expect.stringMatching(/^state\[7\]/) }]);
});

test("compute gathers fields into a bundle, and names one that is no signal", () => {
  const Halves = (low) =>
    inLine("Halves", 8, (from) => {
      const halves = compute("halves", from, { high: from.data.slice(7, 4), low: low ?? from.data.slice(3, 0) });
      return compute("sum", halves, halves.data.high.addWide(halves.data.low).extend(8));
    });
  expect(Halves()).toMatchModel(() => (inputs) => ({ out: inputs.in / 16n + (inputs.in % 16n) }), { cycles: 20 });
  expect(() => analyzeTiming(Halves(3))).toThrow('the field "low" of "halves"');
});
