import { channelInput, channelOutput, defineModule, input, output, ram, register, simulate } from "latchwork";
import { latchStage } from "latchwork/parts";
import { describe, expect, test } from "vitest";
import { errorFrom } from "../support/helpers.js";

const ports = { at: input(3), strobe: input(1), good: output(8), bare: output(8), gated: output(8), word: output(8) };
const State = defineModule("State", ports, (io) => {
  for (const [name, options] of Object.entries({
    good: { reset: 5 },
    bare: {},
    gated: { reset: 0, clock: io.strobe },
  })) {
    const held = register(`${name}Held`, 8, options);
    held.assign(held.add(io.strobe.extend(8)));
    io[name].assign(held);
  }
  const words = ram("words", 8, { depth: 8 });
  words.write(io.at, io.good, { enable: io.strobe });
  io.word.assign(words.read(io.at));
});

function afterReset() {
  const sim = simulate(State);
  sim.reset();
  sim.set({ at: 6 });
  return sim;
}

test("the advice for an unknown value fits its cause", () => {
  const advice = (sim, port) => errorFrom(() => sim.get(port)).message;
  expect(advice(simulate(State), "good")).toMatch(/"goodHeld" \(.*\)\. reset\(\) was never called: call it first\.$/);
  expect(advice(afterReset(), "bare")).toMatch(/"bareHeld" \(.*\)\. Give that a reset or an initial value\.$/);
  expect(advice(afterReset(), "gated")).toMatch(/A synchronous reset works only if its clock runs meanwhile\.$/);
  expect(advice(afterReset(), "word")).toMatch(/word 6 of memory "words" .* Nothing known has been written/);
  expect(advice(afterReset(), "word")).not.toContain("reset");
});

test("waitFor() shows both values in one base", () => {
  const wait = (port, value) => () => afterReset().waitFor(port, value, { timeout: "20ns" });
  expect(wait("good", "0b00000011")).toThrow("did not become 3: 20 ns passed, and it is 5");
  expect(wait("bare", 3)).toThrow("did not become 0b00000011: 20 ns passed, and it is 0bxxxxxxxx");
});

describe("a clockless circuit", () => {
  const Stage = defineModule("Stage", { x: channelInput(4), y: channelOutput(4) }, (io) =>
    io.y.assign(latchStage("stage", io.x)),
  );

  test.each([
    ["tick()", (sim) => sim.tick(5), /Stage has no running clock[^]*send\(\), receive\(\), drain\(\) or advance\(\)/],
    ["get() of a channel", (sim) => sim.get("y"), /"y" is a channel[^]*await receive\("y"\)/],
    ["set() of a channel", (sim) => sim.set({ x: 1 }), /"x" is a channel[^]*await send\("x", token\)/],
    ["probe() of an inner channel", (sim) => sim.probe("stage.out"), /is a channel[^]*Name one .* "stage.out_req"/],
    ["a read before reset()", (sim) => sim.get("y_req"), /reset\(\) was never called: call it first\.$/],
    ["the compiled engine", () => simulate(Stage, { engine: "compiled" }), /Stage is clockless/],
    ["a spread that looks like a fraction", () => simulate(Stage, { spread: 0.3 }), /fraction[^]*Write 30 for 30%/],
  ])("refuses %s", (_, action, message) => {
    expect(() => action(simulate(Stage))).toThrow(message);
  });
});
