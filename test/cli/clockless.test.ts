import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, scratch } from "../support/helpers.js";
import { parseVcd } from "../support/vcd.js";

const design = (body) => `import { cell, channelInput, channelOutput, constant, defineModule } from "latchwork";
import { compute, latchStage } from "latchwork/parts";
export default defineModule("Next", { x: channelInput(2), y: channelOutput(2) }, (io) => {
  const held = latchStage("held", io.x);
  ${body}
});
export const model = () => ({ x }) => ({ y: x ^ 3n });
`;

const FILES = {
  "good.ts": design('io.y.assign(compute("next", held, held.data.not()));'),
  "wrong.ts": design('io.y.assign(compute("next", held, held.data.xor(1)));'),
  "hasty.ts": design(
    "io.y.req.assign(held.req); io.y.data.assign(cell.not(cell.buf(cell.buf(held.data)))); held.ack.assign(io.y.ack);",
  ),
  "deaf.ts": design(
    "io.y.req.assign(held.req); io.y.data.assign(held.data); held.ack.assign(cell.cElement(io.y.ack, constant(1, 0), { reset: 0 }));",
  ),
};

const run = (line, cwd = scratch(FILES)) => cli(line.split(" "), { cwd });

test("sim's signature depends on the tokens, and not on their times", () => {
  const [plain, slow, wrong] = ["good.ts", "good.ts --spread 30 --stall 3ns", "wrong.ts"].map(
    (rest) => run(`sim ${rest} --random 20 --json`).json,
  );
  expect(plain).toMatchObject({ engine: "event", cycles: 20, tokens: { y: 20 }, violations: 0 });
  expect(slow.signature).toBe(plain.signature);
  expect(slow.time).toBeGreaterThan(plain.time);
  expect(wrong.signature).not.toBe(plain.signature);
});

test("sim --measure gives channels and modules, and modules alone for a clocked design", () => {
  const { measures } = run("sim good.ts --random 20 --measure --json").json;
  expect(measures.channels.map(({ name, tokens }) => [name, tokens])).toContainEqual(["y", 20]);
  expect(measures.latencies).toMatchObject([{ from: "x", to: "y" }]);
  expect(measures.modules.map(({ name }) => name)).toEqual(["", "held"]);
  expect(run("sim bimode --random 20 --measure").stdout).toMatch(/transitions +energy[^]*CounterTable/);
});

test("check counts tokens over its seeds, and exits 1 on a wrong one", () => {
  expect(run("check good.ts --cycles 10 --lanes 3 --spread 30 --json")).toMatchObject({
    status: 0,
    json: { compared: 30, mismatches: 0, violations: 0 },
  });
  const { status, stderr } = run("check wrong.ts --cycles 10 --seed 5");
  expect(status).toBe(1);
  expect(stderr).toMatch(/\(seed 5\): token 0 on "y" is \d, but the model gives \d/);
});

test("timing gives bundling margins, and exits 1 when one is short", () => {
  expect(run("timing good.ts --spread 30 --json")).toMatchObject({ status: 0, json: { passed: true, period: null } });
  expect(run("timing hasty.ts --json")).toMatchObject({ status: 1, json: { worstBundlingMargin: -300 } });
  expect(run("timing good.ts --period 2ns")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("has no clock"),
  });
});

test("explore exits 1 on a flaw, whose waveform it saves, and at its limit", () => {
  const cwd = scratch(FILES);
  expect(run("explore good.ts --json", cwd)).toMatchObject({ status: 0, json: { passed: true } });
  expect(run("explore good.ts --max-states 5 --json", cwd)).toMatchObject({
    status: 1,
    json: { passed: false, reachedLimit: true },
  });
  const { status, json } = run("explore deaf.ts --vcd flaw.vcd --json", cwd);
  expect([status, json.failure.kind]).toEqual([1, "deadlock"]);
  expect(parseVcd(join(cwd, "flaw.vcd")).variables["Next.x_req"].map(([, value]) => value)).toContain("1");
});

test("sim exits 1 on a deadlock, and keeps its waveform", () => {
  const cwd = scratch(FILES);
  const { status, stderr } = run("sim deaf.ts --vcd stuck.vcd", cwd);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/deadlock at .* \(seed 1\)[^]*waits for/)]);
  expect(parseVcd(join(cwd, "stuck.vcd")).variables["Next.y_ack"].at(-1)[1]).toBe("1");
});
