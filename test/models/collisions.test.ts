import {
  bestCycles,
  collisionVector,
  forbiddenLatencies,
  greedyCycle,
  parseReservationTable,
  stateDiagram,
} from "latchwork/models";
import { expect, test } from "vitest";

const PAPER = "X...X./.X...X/..X.../...X..";

test("the paper's table forbids latency 4, and has its state diagram and its two best cycles", () => {
  expect([forbiddenLatencies(PAPER), collisionVector(parseReservationTable(PAPER))]).toEqual([[4], "1000"]);
  const { states, arcs } = stateDiagram(PAPER);
  const leaving = arcs.map((each) => each.map(({ latency, to }) => `${latency}>${states[to]}`).join(" "));
  expect(Object.fromEntries(states.map((state, at) => [state, leaving[at]]))).toEqual({
    1000: "1>1100 2>1010 3>1001 5>1000",
    1001: "2>1010 3>1001 5>1000",
    1010: "1>1101 3>1001 5>1000",
    1011: "3>1001 5>1000",
    1100: "1>1110 2>1011 5>1000",
    1101: "2>1011 5>1000",
    1110: "1>1111 5>1000",
    1111: "5>1000",
  });
  const first = { states: ["1000", "1100", "1110", "1111"], latencies: [1, 1, 1, 5], average: 2 };
  const second = { states: ["1010", "1101", "1011", "1001"], latencies: [1, 2, 3, 2], average: 2 };
  expect(bestCycles(PAPER)).toEqual({ average: 2, cycles: [first, second], hasMore: false });
  expect(greedyCycle(PAPER)).toEqual(first);
});

test("a straight pipe has an empty vector and one state", () => {
  expect(stateDiagram("X./.X")).toEqual({ states: [""], arcs: [[{ latency: 1, to: 0 }]] });
  expect(bestCycles("X./.X").cycles).toEqual([{ states: [""], latencies: [1], average: 1 }]);
});

test("with only latency n forbidden there are 2^(n-1) states, and half the cycles can start a task", () => {
  const table = `X${".".repeat(11)}X`;
  expect(stateDiagram(table).states).toHaveLength(2048);
  // Twelve is 3 times 4, so four starts in a row and then a gap of four will do.
  expect(bestCycles(table, { maxCycles: 1 })).toMatchObject({
    average: 2,
    hasMore: true,
    cycles: [{ latencies: { length: 4 } }],
  });
  expect(() => bestCycles(table, { maxStates: 2047 })).toThrow("100000000000 has more than 2,047 states");
});

test("a vector may be longer than a machine word", () => {
  const table = `${"X".repeat(70)}${".".repeat(70)}X`;
  expect(collisionVector(table)).toBe(`${"1".repeat(70)}0${"1".repeat(69)}`);
  expect(bestCycles(table).average).toBe(211 / 2);
});

test("a table that was not parsed is checked too", () => {
  expect(() => collisionVector({ steps: 2, segments: [{ name: "S", busy: [0, 1.5] }] })).toThrow("cannot be 1.5");
  expect(() => collisionVector(["X.X"])).toThrow("a reservation table cannot be an array");
  expect(() => bestCycles(PAPER, { maxCycle: 1 })).toThrow('Did you mean "maxCycles"?');
});

test("a step beyond the table's last is refused", () => {
  expect(() => collisionVector({ steps: 2, segments: [{ name: "a", busy: [0, 9] }] })).toThrow(/busy.*9/s);
});
