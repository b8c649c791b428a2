import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Random, readTrace, traceRecord } from "latchwork";
import { describe, expect, test } from "vitest";
import { ROOT, scratchFile } from "../support/helpers.js";
import { recordsIn } from "../support/predictors.js";

async function open(content, options = {}) {
  const [trace, branches] = [readTrace(scratchFile("trace", content), options), []];
  for await (const { count, pc, taken } of trace) {
    for (let branch = 0; branch < count; branch++) branches.push([pc[branch], taken[branch]]);
  }
  return Object.assign(trace, { branches });
}

const read = async (content, options) => (await open(content, options)).branches;
const failureOf = (content) =>
  read(content).then(
    () => "no error",
    (error) => error.message,
  );

async function expectRecords(content, options, records) {
  expect(await recordsIn(readTrace(scratchFile("trace", content), options), records.length)).toEqual(
    records.map((record) => traceRecord(record)),
  );
}

const PLAIN = "302d28 n\n3fffffffc t\n";
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

test.each([
  ["plain", PLAIN],
  ["gzipped", gzipSync(PLAIN)],
  ["without a last line break", PLAIN.trim()],
  ["with 0x and digits", "0x302d28 0\n0x3fffffffc 1\n"],
  ["from Windows", `\ufeff${PLAIN.replaceAll("\n", "\r\n")}`],
  ["with carriage returns alone", PLAIN.replaceAll("\n", "\r")],
  ["in UTF-16", utf16(PLAIN)],
  ["in big-endian UTF-16, gzipped", gzipSync(utf16(PLAIN).swap16())],
  ["under a title and a heading", `My gcc trace\n\naddress outcome\n${PLAIN}`],
  ["with its columns named in another order", "Outcome PC\nn 302d28\nt 3fffffffc\n"],
  ["from a data frame", ',note,is_cond,pc,taken\n0,"a, b",1,302d28,0.0\n1,call,0,8,1\n2,,1,3fffffffc,1.0\n'],
  [
    "with seven columns in another order",
    "pc,target,taken,call,return,conditional,direct\n302d28,4,0,0,0,1,1\n8,4,1,1,0,0,1\n3fffffffc,4,1,0,0,1,1\n",
  ],
  ["with a kind of its own", "pc,taken,kind\n302d28,0,beq\n3fffffffc,1,bne\n"],
  ["with three named columns", "cycle pc taken\n1 302d28 n\n2 3fffffffc t\n"],
  ["with words before the address", 'op,text,pc,taken\ncbz,"cbz x0, #12",302d28,n\nbne,loop,3fffffffc,t\n'],
  [
    "under a title with numbers, and a heading in more words than columns",
    `Trace of 403.gcc, 20000 branches\nbranch address outcome\n${PLAIN}`,
  ],
  ["gzipped and padded with zeros", Buffer.concat([gzipSync(PLAIN), Buffer.alloc(200_000)])],
  ["in words", "302d28 Not Taken\n3fffffffc TRUE\n"],
  ["in seven columns", "0x302d28\t0x10\t0\t1\t0\t0\t1\n0x8\t0x10\t1\t0\t1\t0\t1\n0x3fffffffc\t0x4\t1\t1\t0\t0\t1\n"],
  [
    "in seven columns, from a spreadsheet",
    "pc,target,taken,cond,call,ret,direct\r\n302D28, 10, 0,1,0,0,1\r\n8,10,1,0,1,0,1\r\n3FFFFFFFC,4,1,1,0,0,1",
  ],
  ["from a spreadsheet", 'PC,Taken\n\n"302D28",N\n,\n 0X3FFFFFFFC ;\tT # last\n'],
])("a trace %s gives its branches", async (_, content) => {
  expect(await read(content)).toEqual([
    [0xc0b4a, 0],
    [0xffffffff, 1],
  ]);
});

test.each([
  [`${PLAIN}302d`, /trace:3: "302d" has no outcome/],
  [`${PLAIN}302d28 y\n`, /trace:3: .* neither taken nor not taken/],
  [`${PLAIN}30 t 34 n\n`, /trace:3: .* has 4 fields, not 2/],
  ["4 8 1 1 0 0 1\n4 8 1 1 0\n", /trace:2: .* has 5 fields, not 7/],
  ["4 8 1 1 0 0 1\n4 1\n", /trace:2: .* has 2 fields, not 7/],
  ["4 8 1 1 0 0 1\n4 8 1 2 0 0 1\n", /trace:2: .* has no 1 or 0 for "conditional"/],
  [`30zd28 n\n${PLAIN}`, /trace:1: .* does not start with an address/],
  [`${PLAIN}30\x002d28 n\n`, /trace:3: /],
  ...[1, 512, 200_000].map((zeros) => [
    Buffer.concat([gzipSync(PLAIN), Buffer.alloc(zeros), gzipSync(PLAIN)]),
    /compressed data is damaged/,
  ]),
  ["PK\x03\x04 and more", /is a zip archive/],
  [gzipSync(gzipSync(PLAIN)), /is packed twice/],
  [Buffer.alloc(500, 0xee), /not a trace in any format/],
  [`${PLAIN}address outcome\n`, /trace:3: .* does not start with an address/],
  ["zzzz t\n", /trace:1: .* does not start with an address/],
  ["11112222333344445 t\n", /trace:1: .* up to 16 hexadecimal digits/],
  ["\n", /holds no conditional branches/],
  ["7".repeat(10_000), /far too long/],
  [gzipSync(PLAIN.repeat(99)).subarray(0, -12), /compressed data is cut off/],
])("damaged trace %# is refused with its place", async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test("lines that straddle chunks are whole, and keep their numbers", async () => {
  const long = "302d28 n\r\n4 t\r\n".repeat(40_000);
  expect((await read(long)).filter(([pc, taken]) => pc === 1 && taken === 1)).toHaveLength(40_000);
  await expect(read(`${long}oops`)).rejects.toThrow(/trace:80001:/);
});

test("dropping address bits that are set is reported once", async () => {
  const lines = [];
  await read("4 t\n5 t\n6 t\n", { onDroppedBits: ({ line }) => lines.push(line) });
  expect(lines).toEqual([2]);
});

test.each([
  ["10 t\n100000014 n\n", 2, [4, 0x40000005]],
  ["10 t\n100000012 n\n", 1, [8, 0x80000009]],
  ["10 t\n13 n\n", 0, [0x10, 0x13]],
])("the shift for %j is found to be %i", async (content, pcShift, addresses) => {
  const trace = await open(content, { pcShift: "auto" });
  expect([trace.pcShift, trace.branches.map(([pc]) => pc)]).toEqual([pcShift, addresses]);
});

describe("bzip2", () => {
  // Made by bzip2 -1 from the lines of these branches.
  const packed = readFileSync(join(ROOT, "test/fixtures/three-blocks.bz2"));
  const branches = Array.from({ length: 30_000 }, (_, at) => [0x100000 + (at % 7), Number(at % 3 !== 0)]);

  test("several blocks, and streams that are joined end to end, are read whole", async () => {
    expect(String(await read(Buffer.concat([packed, packed])))).toBe(String([...branches, ...branches]));
  });

  test("a file that is cut off anywhere is refused", async () => {
    for (let length = 4; length < packed.length; length += length > packed.length - 16 ? 1 : 5)
      expect(await failureOf(packed.subarray(0, length)), `${length} bytes`).toMatch(/trace(:\d+)?: .* is cut off/);
  });

  test("a flipped bit is refused, unless it changes nothing", async () => {
    const random = new Random(1);
    for (let trial = 0; trial < 40; trial++) {
      const damaged = Buffer.from(packed);
      damaged[4 + random.below(packed.length - 5)] ^= 1 << random.below(8);
      const result = await read(damaged).then(String, (error) => error.message);
      expect(
        result === String(branches) || /compressed data is (damaged|cut off)/.test(result),
        result.slice(0, 99),
      ).toBe(true);
    }
  });
});

describe("BT9", () => {
  const BT9 = `BT9_SPA_TRACE_FORMAT
md5_checksum:
total_instruction_count: 50 # all of them
branch_instruction_count: 5
BT9_NODES
#NODE id virtual_address physical_address opcode size
NODE 0 0 - 0 0
NODE 1 0xffffffc000000010 0x10 0x54 4 class: JMP+DIR+CND behavior: DYN+DIR # mnemonic: "b.ne #4"
NODE 2 0x20 0x20 0xd6 4 class: RET+IND+UCD behavior: AT+DIR
BT9_EDGES
EDGE 0 0 1 N 0 - 0 traverse_cnt: 1
EDGE 1 1 1 T 0x8 0x8 2 traverse_cnt: 2
EDGE 2 1 2 N 0x8 - 3 traverse_cnt: 1
EDGE 3 2 1 T 0x8 0x8 2 traverse_cnt: 1
BT9_EDGE_SEQUENCE
0
1
2
3
1
EOF # Detect incomplete files
`;

  test("a record counts the instructions on the edge before it", () =>
    expectRecords(BT9, {}, [
      { pc: 4, taken: true, target: 2, instructions: 1 },
      { pc: 4, taken: false, target: 2, instructions: 3 },
      { pc: 8, kind: "return", target: 2, instructions: 4 },
      { pc: 4, taken: true, target: 2, instructions: 3 },
    ]));

  test.each([
    ["plain", BT9],
    ["in UTF-16 with CRLF and blank lines", utf16(BT9.replaceAll("\n", " \r\n\r\n"))],
  ])("%s gives its conditional branches and its instructions", async (_, content) => {
    expect(await open(content)).toMatchObject({
      format: "BT9",
      instructions: 50,
      branches: [
        [4, 1],
        [4, 0],
        [4, 1],
      ],
    });
  });

  test.each([
    [BT9.replace(/EOF.*\n/, ""), /trace:20: this BT9 trace is cut off/],
    [BT9.replace("\n3\n", "\n"), /trace:20: .* has 4 branches, but its header says 5/],
    [BT9.replace("\n3\n", "\n9\n"), /trace:19: edge 9 is not defined/],
    [BT9.replace("\n3\n", "\n3x\n"), /trace:19: "3x" does not belong under BT9_EDGE_SEQUENCE/],
    [BT9.replace("EDGE 3 2", "EDGE 3 7"), /trace:14: edge 3 uses node 7/],
    [BT9.replace("NODE 2", "NODE 1"), /trace:9: node 1 is defined twice/],
    [BT9.replace("+CND", "+CN"), /trace:8: .* does not belong under BT9_NODES/],
    [BT9.replace("\n3\n", "\n3\n1\n1\n"), /has 7 branches, but its header says 5/],
    [BT9 + BT9, /trace:22: .* follows the EOF line/],
  ])("damage %# is refused with its line", async (content, message) => {
    expect(await failureOf(content)).toMatch(message);
  });
});

const bytesOf = (value, length) => [...Buffer.from(value.toString(16).padStart(2 * length, "0"), "hex").reverse()];

describe("CBP-2", () => {
  const literal = (code, pc, target) => [code, ...bytesOf(pc, 4), ...bytesOf(target, 4)];
  // A loop that calls one function from two places. Its second return is stored as going to the first place.
  const RECORDS = [
    ...[literal(0x14, 0x100, 0x200), literal(0x50, 0x200, 0x900), literal(0x70, 0x900, 0x205)],
    ...[literal(0x25, 0x208, 0x210), literal(0x60, 0x210, 0x900), [0x82, 8]],
    ...[literal(0x14, 0x218, 0x200), [0], [8], [0], [0], [0x82, 8], [0]],
  ];

  test("records have kinds and targets", () =>
    expectRecords(Buffer.from(RECORDS.flat()), { pcShift: 0 }, [
      { pc: 0x100, taken: true, target: 0x200 },
      { pc: 0x200, kind: "call", target: 0x900 },
      { pc: 0x900, kind: "return", target: 0x205 },
      { pc: 0x208, taken: false },
      { pc: 0x210, kind: "call", target: 0x900 },
      { pc: 0x900, kind: "return", target: 0x214 },
    ]));

  test("repeats follow the table and the return stack", async () => {
    expect(await open(Buffer.from(RECORDS.flat()), { pcShift: 0 })).toMatchObject({
      format: "CBP-2",
      instructions: 100_000_000,
      branches: [
        [0x100, 1],
        [0x208, 0],
        [0x218, 1],
        [0x208, 0],
        [0x218, 1],
      ],
    });
  });

  test.each([
    [[0x14, 1, 2], /cut off in record 20, at byte 70 /],
    [[0x83], /cut off in record 20/],
    [[0xf0], /damaged in record 20, .* no record starts with 0xf0/],
    [[5], /damaged in record 20, .* has not been seen/],
  ])("a bad end %j is refused with its record", async (end, message) => {
    expect(await failureOf(Buffer.from([...RECORDS, ...RECORDS.slice(-6), end].flat()))).toMatch(message);
  });
});

describe("CBP 2025", () => {
  const zeros = (count) => new Array(count).fill(0);
  const PASS = [
    [...bytesOf(0x400078, 8), 1, ...zeros(10), 1, 31, 2, 40, 3, 7, ...zeros(15), ...bytesOf(0x500000006n, 8)],
    [...bytesOf(0x40007c, 8), 2, ...zeros(11), 2, 3, 31, 0],
    [...bytesOf(0x400080, 8), 3, 0, 1, 64, 0],
    [...bytesOf(0x400084, 8), 9, 1, ...bytesOf(0x100400000n, 8), 0, 1, 30, ...zeros(8)],
    [...bytesOf(0x100400000n, 8), 3, 1, ...bytesOf(0x400078, 8), 1, 64, 0],
  ].flat();
  const passes = (count) => Buffer.concat(new Array(count).fill(Buffer.from(PASS)));

  test("records of every size are read across chunks, though the first bytes look like UTF-16", async () => {
    const { format, instructions, branches } = await open(passes(3000));
    expect([format, instructions]).toEqual(["CBP 2025", 15_000]);
    expect(String(branches)).toBe(String(new Array(3000).fill([0x100020, 0, 0x40100000, 1])));
  });

  test("each register that is written has a record, and no branch has a condition", () =>
    expectRecords(passes(5), { pcShift: 0 }, [
      { pc: 0x400078, destination: 40, result: 7 },
      { pc: 0x400078, destination: 3, result: 6, instructions: 0 },
      { pc: 0x40007c },
      { pc: 0x400080, taken: false },
      { pc: 0x400084, kind: "call", target: 0x400000, destination: 30 },
      { pc: 0x400000, taken: true, target: 0x400078 },
    ]));

  test("a cut inside any record is refused, and so is a cut in its gzip", async () => {
    for (let cut = 1; cut < 21; cut++)
      expect(await failureOf(passes(4).subarray(0, -cut))).toMatch(/cut off in record 20,/);
    expect(await failureOf(gzipSync(passes(3000)).subarray(0, -9))).toMatch(
      /cut off, in or after record [\d,]+, at byte/,
    );
  });

  test("an unknown class is refused with its record", async () => {
    expect(await failureOf(passes(5).fill(77, 4 * PASS.length + 8, 4 * PASS.length + 9))).toMatch(
      /record 21, .* class of instruction 77/,
    );
  });
});
