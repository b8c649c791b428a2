import { describe, expect, test } from "vitest";
import { faultCoverage, simulate } from "latchwork";
import "latchwork/vitest";
import { frameLevels } from "./model.js";
import uart, { Uart } from "./uart.js";

const lasting = (cycles: number, level: number) => Array<number>(cycles).fill(level);

describe.each(["compiled", "event"] as const)("on the %s engine", (engine) => {
  const circuit = Uart(16);

  function hear(levels: number[]) {
    const sim = simulate(circuit, { engine });
    const heard: (number | string)[] = [];
    sim.reset();
    for (const rx of [...levels, ...lasting(200, 1)]) {
      sim.set({ rx });
      if (sim.get("valid")) heard.push(Number(sim.get("rxData")));
      if (sim.get("framingError")) heard.push("framing error");
      sim.tick();
    }
    return heard;
  }

  test("sends a start bit, the data from its lowest bit, and a stop bit", () => {
    const sim = simulate(circuit, { engine });
    sim.reset();
    sim.set({ txData: 0b0100_1011, send: 1 });
    sim.tick();
    sim.set({ txData: 0, send: 0 });
    let line = "";
    while (!sim.get("ready") && line.length < 200) {
      line += sim.bits("tx");
      sim.tick();
    }
    expect(line).toBe([..."0110100101"].map((bit) => bit.repeat(16)).join(""));
  });

  // Sampling near either end of a bit would fail one of these.
  test.each([15.5, 16, 16.5])("receives frames back to back at %d clocks a bit", (clocksPerBit) => {
    const bytes = [0x55, 0x00, 0xff, 0xa3];
    expect(hear(bytes.flatMap((byte) => frameLevels(byte, clocksPerBit)))).toEqual(bytes);
  });

  test("ignores a glitch shorter than half a bit", () => {
    expect(hear(lasting(7, 0))).toEqual([]);
  });

  test("reports a long break once, and recovers", () => {
    expect(hear([...lasting(500, 0), ...lasting(16, 1), ...frameLevels(0x42, 16)])).toEqual(["framing error", 0x42]);
  });

  test.each([4, 7, 16])("matches its model at %d clocks a bit", (clocksPerBit) => {
    const stimulus = uart.stimulus({ clocksPerBit });
    expect(Uart(clocksPerBit)).toMatchModel(uart.model({ clocksPerBit }), { engine, stimulus, cycles: 2000 });
  });
});

const quick = { clocksPerBit: 5 };

test("meets timing at 500 MHz, and works there with gate delays", () => {
  const circuit = uart.circuit(quick);
  expect(circuit).toMeetTiming({ period: "2ns" });
  const options = { delays: "generic", period: "2ns", stimulus: uart.stimulus(quick), cycles: 1000 } as const;
  expect(circuit).toMatchModel(uart.model(quick), options);
});

test("the stimulus exposes most stuck nets", () => {
  const options = { stimulus: uart.stimulus(quick), cycles: 1000, faults: 100 };
  const { injected, detected } = faultCoverage(uart.circuit(quick), uart.model(quick), options);
  expect(detected / injected).toBeGreaterThan(0.85);
});
