import { Random } from "latchwork";
import { beforeAll, describe, expect, test } from "vitest";
import { QueueMachine } from "../../designs/processors/scalp/behaviour/queue-machine.js";
import { queueUseOf, SCALP_LAYOUT } from "../../designs/processors/scalp/behaviour/queue-use.js";
import { chunksOf, decode } from "../../designs/processors/scalp/encoding.js";
import { scalp } from "../../designs/processors/scalp/index.js";
import { DESTINATIONS, FORMS, QUEUES, UNITS } from "../../designs/processors/scalp/isa.js";
import { ScalpModel } from "../../designs/processors/scalp/model.js";
import { randomProgram } from "../../designs/processors/scalp/random-program.js";
import { randomRuns } from "./random-runs.js";

describe("random programs", () => {
  let runs;
  beforeAll(() => (runs = randomRuns(scalp, ScalpModel, randomProgram, 5)));

  test("reach every instruction, queue and chunk", () => {
    const instructions = runs.flatMap(({ words }) => words.map(decode));
    const seen = (read) => new Set(instructions.flatMap((each) => read(each) ?? []));
    expect(seen(({ operation }) => operation)).toEqual(new Set(Object.keys(FORMS)));
    expect(seen((each) => queueUseOf(each).pushes)).toEqual(new Set(QUEUES));
    expect(seen(({ jump }) => jump?.chunk).size).toBe(5);
    expect(seen(({ jump }) => jump && `${jump.isLong} ${jump.figs < 0}`).size).toBe(4);
    const straddles = ({ steps, words }) =>
      steps.some(({ address }, at) => address % 8 === 4 && chunksOf(words[at]).length === 2);
    expect(runs.some(straddles)).toBe(true);
  });

  test("end with empty queues", () => {
    expect(runs.flatMap(({ steps }) => steps.at(-1).warnings)).toEqual([]);
  });

  test("have listings that assemble to the same words", () => {
    const { program } = runs[3];
    expect(scalp.assemble(scalp.disassemble(program), { parameters: program.parameters }).code).toEqual(program.code);
  });
});

describe("the checks of the queues", () => {
  /** The processor's moves, made in a random order with some far slower than others. It tells who took which values. */
  function runAtRandom(uses, random) {
    const queues = Object.fromEntries(QUEUES.map((queue) => [queue, []]));
    const units = Object.fromEntries(UNITS.map((unit) => [unit, { jobs: [], sent: 0, out: undefined }]));
    const taken = [];
    let next = 0;
    const issue = () => {
      const canIssue = next < uses.length && units.branch.jobs.length === 0 && units[uses[next].unit].jobs.length < 3;
      return canIssue && units[uses[next].unit].jobs.push(next++);
    };
    const deliver = (unit) => () => {
      if (!unit.out || queues[unit.out[0]].length === 2) return false;
      queues[unit.out[0]].push(unit.out[1]);
      return !(unit.out = undefined);
    };
    const work = (unit) => () => {
      const [at] = unit.jobs;
      if (at === undefined || uses[at].pops.some((queue) => queues[queue].length === 0)) return false;
      const queue = uses[at].pushes[unit.sent];
      if (queue === undefined) {
        taken[unit.jobs.shift()] = uses[at].pops.map((each) => queues[each].shift());
        return !(unit.sent = 0);
      }
      const isDirect = !DESTINATIONS.includes(queue);
      if (unit.out || (isDirect && queues[queue].length === 2)) return false;
      unit.out = [queue, 2 * at + unit.sent++];
      return !isDirect || deliver(unit)();
    };
    const moves = [issue, ...Object.values(units).flatMap((unit) => [deliver(unit), work(unit)])];
    const order = moves.map((move) => ({ move, delay: random.word() })).sort((a, b) => a.delay - b.delay);
    while (order.some(({ move }) => move()));
    const isQuiet = Object.values(units).every(({ jobs, out }) => jobs.length === 0 && !out);
    return JSON.stringify([isQuiet, taken, queues]);
  }

  function runInOrder(uses) {
    const queues = Object.fromEntries(QUEUES.map((queue) => [queue, []]));
    const taken = uses.map(({ pops, pushes }, at) => {
      const values = pops.map((queue) => queues[queue].shift());
      pushes.forEach((queue, copy) => queues[queue].push(2 * at + copy));
      return values;
    });
    return JSON.stringify([true, taken, queues]);
  }

  /** Instructions whose operands exist, up to the first hazard. Most races are passed over, to get further. */
  function sequence(random) {
    const [machine, uses] = [new QueueMachine(SCALP_LAYOUT), []];
    while (uses.length < 16) {
      const operation = random.pick(Object.keys(FORMS));
      const [value, boolean] = [() => random.pick(DESTINATIONS), random.pick(["CBRAN", "CMOVE"])];
      const targets = { none: [], value: [value()], twoValues: [value(), value()], boolean: [boolean] };
      const use = queueUseOf({
        operation,
        targets: targets[FORMS[operation].result],
        immediate: random.pick([0, undefined]),
      });
      const foreseen = machine.foresee(use, 0)?.kind;
      const isFull = use.pushes.some((queue) => machine.contents(queue).length >= 2);
      if (foreseen === "starvation" || ((foreseen === "race" || isFull) && random.chance(0.9))) continue;
      uses.push(use);
      const hazard = machine.run(use, 0, () => [0, 0]);
      if (hazard) return { uses, verdict: hazard.kind };
    }
    return { uses, verdict: machine.undelivered()?.kind ?? "legal" };
  }

  test("accept only what gives one result under any delays, and find only real overflows", () => {
    const random = new Random(3);
    const tally = { legal: 0, overflow: 0, race: 0, racesSeen: 0 };
    for (let count = 0; count < 400; count++) {
      const { uses, verdict } = sequence(random);
      const wanted = runInOrder(uses);
      const agreeing = Array.from({ length: 8 }, () => runAtRandom(uses, random)).filter(
        (got) => got === wanted,
      ).length;
      tally[verdict]++;
      if (verdict === "race") tally.racesSeen += Number(agreeing < 8);
      else expect(agreeing, JSON.stringify(uses)).toBe(verdict === "legal" ? 8 : 0);
    }
    expect(Math.min(...Object.values(tally))).toBeGreaterThan(20);
    expect(tally.racesSeen).toBeGreaterThan(tally.race / 2);
  });
});
