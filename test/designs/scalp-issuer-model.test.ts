import { Random } from "latchwork";
import { describe, expect, test } from "vitest";
import { issuerModel } from "../../designs/scalp-issuer/model.js";
import { UNITS } from "../../designs/scalp-issuer/parameters.js";
import { groupOf, issuerStimulus } from "../../designs/scalp-issuer/stimulus.js";
import { idealCycles } from "../support/ideal-issue.js";

const FULL = { variant: "full", columns: 5, chunkBits: 12, depth: 3, addressBits: 8 };

/** Twelve-bit chunks of each unit, told apart by their low bits. */
const [alu, memory, move, branch, register] = [0, 1, 2, 3, 4].map((code) => (low) => BigInt(code * 512 + low));
const range = (length) => Array.from({ length }, (_, index) => index);
const alone = (chunk) => ({ chunk, hasImmediate: 0n, immediate: 0n });
const paired = (chunk, immediate) => ({ chunk, hasImmediate: 1n, immediate });
const step = (chunks, extras = {}, taken = []) => ({ groups: groupOf(chunks, extras), taken });
const withFields = (chunks, fields) => ({ groups: { ...groupOf(chunks, {}), ...fields } });
const run = (steps, sizes = {}) => steps.map(issuerModel({ ...FULL, ...sizes })());
const ALUS = range(5).map(alu);

/** The columns that own an immediate, for each value of the control field. */
const PATTERNS = [[], [0], [1], [2], [0, 2], [3], [0, 3], [1, 3], [4], [0, 4], [1, 4], [2, 4], [0, 2, 4]];

describe("the sliding window", () => {
  test.each([
    ["I1", "00221", "024 13"],
    ["I2", "0000011111", "0 15 26 37 48 9"],
    ["I3", "0101201230", "014 23 5678 9"],
    ["I4", "0101201022", "014 23 568 79"],
  ])("%s: units %s issue in the cycles %s", (_, units, cycles) => {
    const digits = (text) => Array.from(text, Number);
    expect(idealCycles(digits(units), 5)).toEqual(cycles.split(" ").map(digits));
  });

  test.each([
    ["01234", 1],
    ["00123", 2],
    ["01012", 2],
    ["00112", 2],
    ["00012", 3],
    ["01010", 3],
    ["00001", 4],
    ["00000", 5],
  ])("I6: the group %s, repeated, takes %i cycles each time", (group, busiest) => {
    const cyclesFor = (groups) => idealCycles(Array.from(group.repeat(groups), Number), 5).length;
    expect(cyclesFor(30) - cyclesFor(10)).toBe(20 * busiest);
  });

  // Wide windows need long samples: they are noisier, and at 20 columns the long-run 4.076 leaves little of the margin.
  function chunksPerCycle(columns) {
    const random = new Random(1);
    const units = [];
    while (units.length < 50_000 * columns) units.push(random.below(5));
    return units.length / idealCycles(units, columns).length;
  }

  test.each([
    [2, 1.8],
    [3, 2.31],
    [4, 2.63],
    [5, 2.87],
    [10, 3.53],
    [15, 3.86],
    [20, 4.06],
    [25, 4.21],
  ])("%i columns issue %f uniform chunks a cycle", (columns, expected) => {
    expect(Math.abs(chunksPerCycle(columns) - expected)).toBeLessThanOrEqual(0.02);
  });

  test.each([
    [4, 2.63],
    [5, 2.92],
  ])("%i columns come within a fiftieth of the %f in Endecott's Table 6.3", (columns, published) => {
    expect(Math.abs(chunksPerCycle(columns) / published - 1)).toBeLessThan(0.02);
  });

  test("no chunks take no cycles, and no columns are refused", () => {
    expect(idealCycles([], 5)).toEqual([]);
    expect(() => idealCycles([0], 0)).toThrow("the number of columns must be a whole number from 1 up, not 0");
  });
});

describe.each(["sequential", "simplified"])("the %s model", (variant) => {
  const tokens = (...chunks) => chunks.map((chunk) => ({ chunk }));

  test("I3: each unit gets its own chunks in order, and a branch is nothing special", () => {
    const groups = [
      [alu(0), memory(1), alu(2), memory(3), move(4)],
      [alu(5), memory(6), move(7), branch(8), alu(9)],
    ];
    const steps = groups.map((chunks) => ({ groups: groupOf(chunks) }));
    expect(run(steps, { variant })).toStrictEqual([
      { alu: tokens(alu(0), alu(2)), memory: tokens(memory(1), memory(3)), move: tokens(move(4)) },
      { alu: tokens(alu(5), alu(9)), memory: tokens(memory(6)), move: tokens(move(7)), branch: tokens(branch(8)) },
    ]);
  });

  test("codes 4 to 7 go to the registers, at any chunk width", () => {
    const steps = [{ groups: groupOf([0b1111n, 0b1000n, 0b0111n, 0b1100n, 0b1011n]) }];
    expect(run(steps, { variant, chunkBits: 4 })).toStrictEqual([
      { registers: tokens(0b1111n, 0b1000n, 0b1100n, 0b1011n), branch: tokens(0b0111n) },
    ]);
  });

  test("takes no outcomes", () => {
    const steps = [{ groups: groupOf(range(5).map(branch)), taken: [1n] }];
    expect(() => run(steps, { variant })).toThrow("too many branch outcomes: 1 given and 0 used");
  });
});

describe("the full model", () => {
  test("I8: nothing issues between a taken branch and its target", () => {
    expect(
      run([
        step([alu(0), branch(1), memory(2), move(3), register(4)], { address: 7 }, [1n]),
        step([branch(5), move(6), alu(7), register(8), memory(9)], { immediates: [1, 3], address: 8 }),
        step([alu(10), branch(11), memory(12), move(13), register(14)], { targets: [3], address: 40 }),
      ]),
    ).toStrictEqual([
      { alu: [alone(alu(0))], branch: [{ ...alone(branch(1)), address: 7n, column: 1n }] },
      {},
      { move: [{ chunk: move(13) }], registers: [{ chunk: register(14) }] },
    ]);
  });

  test.each(PATTERNS.map((owners, control) => [control, owners]))(
    "I9: control field %i gives immediates to columns %j, whatever unit they look like",
    (control, owners) => {
      for (const code of range(8)) {
        const chunks = range(10).map((at) => (owners.includes(at - 1) ? BigInt(code * 512 + at) : memory(at)));
        const expected = range(10)
          .filter((at) => !owners.includes(at - 1))
          .map((at) => (owners.includes(at) ? paired(chunks[at], chunks[at + 1]) : alone(chunks[at])));
        const issued = run([withFields(chunks.slice(0, 5), { immediates: BigInt(control) }), step(chunks.slice(5))]);
        expect(issued.map(Object.keys)).toEqual([["memory"], ["memory"]]);
        expect(issued.flatMap((tokens) => tokens.memory)).toEqual(expected);
      }
    },
  );

  test("eight columns carry the weights on to 34", () => {
    const steps = [withFields(range(8).map(alu), { immediates: 1n + 13n + 34n }), step(range(8).map(move))];
    const [first, second] = run(steps, { columns: 8 });
    expect(first.alu).toEqual([paired(0n, 1n), alone(2n), alone(3n), alone(4n), paired(5n, 6n)]);
    expect(second.alu).toEqual([paired(7n, move(0))]);
  });

  test("a branch whose immediate is in the next group issues there, with its own address and column", () => {
    expect(
      run([
        step([move(0), move(1), move(2), branch(3), branch(4)], { immediates: [4], address: 9 }, [0n]),
        step([branch(5), alu(6), alu(7), alu(8), alu(9)], { targets: [4], address: 10 }, [1n]),
      ]).map(({ move: _, ...rest }) => rest),
    ).toStrictEqual([
      { branch: [{ ...alone(branch(3)), address: 9n, column: 3n }] },
      { branch: [{ ...paired(branch(4), branch(5)), address: 9n, column: 4n }], alu: [alone(alu(9))] },
    ]);
  });

  test("a target may be the very next chunk, and a taken branch with an immediate", () => {
    const chunks = [branch(0), branch(1), alu(2), alu(3), memory(4)];
    expect(run([step(chunks, { immediates: [1], targets: [1, 4], address: 2 }, [1n, 1n])])).toStrictEqual([
      {
        branch: [
          { ...alone(branch(0)), address: 2n, column: 0n },
          { ...paired(branch(1), alu(2)), address: 2n, column: 1n },
        ],
        memory: [alone(memory(4))],
      },
    ]);
  });

  test("the claim of a deleted chunk does not make a target an immediate", () => {
    const jump = step([branch(0), ...ALUS.slice(1)], { immediates: [4] }, [1n]);
    const [, atColumn0] = run([jump, step(ALUS, { targets: [0], immediates: [0, 2] })]);
    expect(atColumn0).toStrictEqual({ alu: [paired(0n, 1n), paired(2n, 3n), alone(4n)] });
    const [, atColumn4] = run([jump, step(ALUS, { targets: [4], immediates: [3] })]);
    expect(atColumn4).toStrictEqual({ alu: [alone(4n)] });
  });

  test("each start has a state of its own", () => {
    const start = issuerModel(FULL);
    start()(step(range(5).map(branch), {}, [1n]));
    expect(start()(step(ALUS))).toStrictEqual({ alu: ALUS.map(alone) });
  });

  const BRANCH_FIRST = [branch(0), ...ALUS.slice(1)];
  test.each([
    ["group 0: the control field must be from 0 to 12, not 13", [withFields(ALUS, { immediates: 13n })]],
    ["group 0: the control field must be from 0 to 12, not -1", [withFields(ALUS, { immediates: -1n })]],
    ["group 0: chunks_2 must be from 0 to 4095, not 4096", [withFields(ALUS, { chunks_2: 4096n })]],
    ["group 0: targets must be from 0 to 31, not 32", [withFields(ALUS, { targets: 32n })]],
    ["group 0: address must be from 0 to 255, not 256", [step(ALUS, { address: 256 })]],
    ["group 0: immediates is missing or is not a bigint", [{ groups: groupOf(ALUS) }]],
    ["chunk 1 claims an immediate, but the move unit takes none", [step(range(5).map(move), { immediates: [1] })]],
    [
      "chunk 4 claims an immediate, but the registers unit takes none",
      [step(range(5).map(register), { immediates: [4] })],
    ],
    ["group 1: chunk 2 is marked as a target outside deletion", [step(ALUS), step(ALUS, { targets: [2] })]],
    ["chunk 3 is marked as a target outside deletion", [step(BRANCH_FIRST, { targets: [2, 3] }, [1n])]],
    ["chunk 1 is marked as a target outside deletion", [step(BRANCH_FIRST, { immediates: [0], targets: [1] }, [1n])]],
    [
      "group 1: chunk 0 is an immediate, but claims an immediate itself",
      [step(ALUS, { immediates: [4] }), step(ALUS, { immediates: [0] })],
    ],
    ["too few branch outcomes: 0 given and at least 1 needed", [step(BRANCH_FIRST)]],
    ["too many branch outcomes: 2 given and 1 used", [step(range(5).map(branch), {}, [1n, 0n])]],
    ["a branch outcome must be 0n or 1n, not 2", [step(BRANCH_FIRST, {}, [2n])]],
  ])("refuses: %s", (message, steps) => {
    expect(() => run(steps)).toThrow(message);
  });

  test("the range of the control field follows the columns", () => {
    const steps = [withFields(ALUS.slice(0, 3), { immediates: 5n })];
    expect(() => run(steps, { columns: 3 })).toThrow("the control field must be from 0 to 4, not 5");
  });
});

describe("groupOf", () => {
  test("has the full variant's fields only when given extras", () => {
    const chunks = { chunks_0: 7n, chunks_1: 8n, chunks_2: 9n };
    expect(groupOf([7n, 8n, 9n])).toStrictEqual(chunks);
    expect(groupOf([7n, 8n, 9n], { targets: [1, 2], address: 5 })).toStrictEqual({
      ...chunks,
      immediates: 0n,
      targets: 6n,
      address: 5n,
    });
  });

  test("encodes the 13 patterns", () => {
    expect(PATTERNS.map((immediates) => groupOf(ALUS, { immediates }).immediates)).toEqual(range(13).map(BigInt));
  });

  test("refuses columns that it cannot encode", () => {
    expect(() => groupOf(ALUS, { immediates: [2, 1] })).toThrow("columns 1 and 2 cannot both claim an immediate");
    expect(() => groupOf(ALUS, { immediates: [-1] })).toThrow("immediates lists column -1");
    expect(() => groupOf(ALUS, { targets: [5] })).toThrow("targets lists column 5, but the columns are 0 to 4");
  });
});

describe("the stimulus", () => {
  const SEEDS = [1, 2, 3, 4, 5];
  const unitOf = (code) => UNITS[Math.min(code, 4)];
  const codesOf = ({ groups }) => range(5).map((column) => Number(groups[`chunks_${column}`] >> 9n));
  const inEveryCell = (events) => events.flatMap((event) => range(15).map((cell) => `${event} in cell ${cell}`));

  function stepsOf(count, seed, sizes = {}) {
    const stimulus = issuerStimulus({ ...FULL, ...sizes }, new Random(seed));
    return range(count).map(() => stimulus.next().value);
  }

  /** Names everything that happens in a program for the full variant. */
  function eventsIn(steps) {
    const outcomes = steps.flatMap(({ taken }) => taken);
    const chunks = steps.flatMap((each) =>
      codesOf(each).map((code, column) => ({
        code,
        claims: PATTERNS[Number(each.groups.immediates)].includes(column),
        target: ((each.groups.targets >> BigInt(column)) & 1n) === 1n,
      })),
    );
    const events = new Set();
    for (let at = 0; at < chunks.length - 1;) {
      const { code, claims, target } = chunks[at];
      const outcome = code === 3 ? ["untaken ", "taken "][Number(outcomes.shift())] : "";
      const form = `${outcome}${unitOf(code)}${claims ? " with immediate" : ""}`;
      events.add(`${form} in cell ${at % 15}`).add(`instruction with code ${code}`);
      if (claims) events.add(`immediate with code ${chunks[at + 1].code}`);
      if (target) events.add(`target in cell ${at % 15}`).add(`target is ${form}`);
      at += claims ? 2 : 1;
      if (outcome !== "taken ") continue;

      const first = at;
      for (; at < chunks.length && !chunks[at].target; at++) {
        events.add(`deletion in cell ${at % 15}`).add(`deleted code ${chunks[at].code}`);
        if (chunks[at].claims) events.add(`deleted claim in column ${at % 5}`);
      }
      if (at === chunks.length) break;
      events.add(at - first >= 10 ? "deletion of two groups or more" : `deletion of ${at - first}`);
      if (chunks[at - 1].claims) events.add(`claim just before a target in column ${at % 5}`);
    }
    return events;
  }

  const FORMS = [
    ...["alu", "memory", "taken branch", "untaken branch"].flatMap((form) => [form, `${form} with immediate`]),
    "move",
    "registers",
  ];
  // A unit's cell passes another unit's chunk whenever that one issues there, so passing needs no entry.
  const MECHANISMS = [
    ...inEveryCell([...FORMS, "deletion", "target"]),
    ...FORMS.map((form) => `target is ${form}`),
    ...range(8).flatMap((code) => ["instruction with", "immediate with", "deleted"].map((as) => `${as} code ${code}`)),
    ...range(5).map((column) => `deleted claim in column ${column}`),
    ...range(4).map((length) => `deletion of ${length}`),
    "deletion of two groups or more",
    "claim just before a target in column 0",
  ];

  test.each([
    { columns: 3, chunkBits: 4, addressBits: 1 },
    { columns: 4, chunkBits: 7 },
    { columns: 5 },
    { columns: 8, chunkBits: 32, addressBits: 32 },
    { variant: "simplified", columns: 3, chunkBits: 4 },
    { variant: "sequential", columns: 8, chunkBits: 32 },
  ])("is legal and feeds every unit with %j", (sizes) => {
    for (const seed of SEEDS) {
      const issued = run(stepsOf(400, seed, sizes), sizes);
      expect(new Set(issued.flatMap(Object.keys))).toEqual(new Set(UNITS));
    }
  });

  test("depends on the seed alone", () => {
    expect(stepsOf(20, 1)).toEqual(stepsOf(20, 1));
    expect(stepsOf(20, 1)).not.toEqual(stepsOf(20, 2));
  });

  test.each(SEEDS)("reaches nearly every mechanism in 200 groups and all in 600, with seed %i", (seed) => {
    const missedIn = (count) => {
      const events = eventsIn(stepsOf(count, seed));
      return MECHANISMS.filter((mechanism) => !events.has(mechanism));
    };
    expect(missedIn(200).length / MECHANISMS.length).toBeLessThan(0.03);
    expect(missedIn(600)).toEqual([]);
  });

  test("puts a claim just before a target only across groups", () => {
    const claims = [...eventsIn(stepsOf(3000, 1))].filter((event) => event.startsWith("claim just before"));
    expect(claims).toEqual(["claim just before a target in column 0"]);
  });

  test("sends every unit a chunk through every cell of the simplified issuer", () => {
    const codes = stepsOf(200, 1, { variant: "simplified" }).flatMap(codesOf);
    expect(new Set(codes.map((code, at) => `${unitOf(code)} in cell ${at % 15}`))).toEqual(new Set(inEveryCell(UNITS)));
  });

  test.each(["simplified", "full"])("mixes spread, dwelling and uneven groups in the %s variant", (variant) => {
    const unitCounts = stepsOf(200, 1, { variant }).map((each) => new Set(codesOf(each).map(unitOf)).size);
    expect(new Set(unitCounts)).toEqual(new Set([1, 2, 3, 4, 5]));
  });

  test("sets and clears every bit of every chunk and of the address", () => {
    const groups = stepsOf(50, 1).map((each) => each.groups);
    for (const [name, ones] of [...range(5).map((column) => [`chunks_${column}`, 4095n]), ["address", 255n]]) {
      const values = groups.map((group) => group[name]);
      expect([values.reduce((a, b) => a & b), values.reduce((a, b) => a | b)]).toEqual([0n, ones]);
    }
  });
});
