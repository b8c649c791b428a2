import { CounterTable, HistoryRegister, SaturatingCounter } from "latchwork/parts";
import "latchwork/vitest";
import { expect, test } from "vitest";

const step = (value, up, bits) => Math.max(0, Math.min(2 ** bits - 1, value + (up ? 1 : -1)));

test.each([1, 2, 3, 4])("a %i-bit counter stops at both ends", (bits) => {
  const stimulus = (random, cycle) => ({
    enable: random.chance(0.8),
    up: random.chance(cycle % 200 < 100 ? 0.8 : 0.2),
  });
  const model = () => {
    let value = 1;
    return ({ enable, up }) => {
      const count = value;
      if (enable) value = step(value, up, bits);
      return { count };
    };
  };
  expect(SaturatingCounter(bits, 1)).toMatchModel(model, { stimulus });
});

test("a counter table trains only the counter that is indexed", () => {
  expect(CounterTable({ indexBits: 2, counterBits: 3 })).toMatchModel(() => {
    const counters = [4, 4, 4, 4];
    return ({ index, train, taken }) => {
      const counter = counters[index];
      if (train) counters[index] = step(counter, taken, 3);
      return { counter, prediction: counter >= 4 };
    };
  });
});

test.each([1, 5])("a history of %i holds the newest outcome in bit 0", (width) => {
  expect(HistoryRegister(width)).toMatchModel(() => {
    let outcomes = "0";
    return ({ shift, taken }) => {
      const history = parseInt(outcomes.slice(-width), 2);
      if (shift) outcomes += taken;
      return { history };
    };
  });
});
