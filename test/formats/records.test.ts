import { gzipSync } from "node:zlib";
import { Random, readTrace, syntheticRecords, traceRecord } from "latchwork";
import { describe, expect, test } from "vitest";
import { RecordTableWriter } from "../../src/formats/trace/record-table.js";
import { TRACE_FIELDS } from "../../src/formats/trace/records.js";
import { scratchFile } from "../support/helpers.js";
import { recordsIn, someRecords } from "../support/predictors.js";

const open = (content, options) => readTrace(scratchFile("trace", content), options);

const HEADING = "pc kind taken target instructions condition registerA registerB valueA valueB destination result";
const LINES = [
  "100 other - - 1 - - - - - 8 -2",
  "104 compare - - 3 ltu 8 - -2 0x10 9 0",
  "108 conditional n 100 1 ne 9 8 0 4294967294 - -",
  "10c call t 400000200 1 - - - - - 31 0x100000110",
];
const TABLE = [HEADING, ...LINES, ""].join("\n");
const RECORDS = [
  { pc: 0x40, destination: 8, result: -2 },
  {
    ...{ pc: 0x41, kind: "compare", instructions: 3, condition: "ltu" },
    ...{ registerA: 8, valueA: -2, constant: 16, destination: 9 },
  },
  { pc: 0x42, taken: false, target: 0x40, condition: "ne", registerA: 9, registerB: 8, valueB: -2 },
  { pc: 0x43, kind: "call", target: 0x80, destination: 31, result: 0x110 },
].map((record) => traceRecord(record));

describe("a table of records", () => {
  const withCommas = TABLE.replace(/ -(?= |$)/gm, " ").replaceAll(" ", ",");

  test.each([
    ["with spaces", TABLE],
    ["with tabs, gzipped", gzipSync(TABLE.replaceAll(" ", "\t"))],
    ["with commas and empty cells", withCommas],
    ["from a spreadsheet", `\ufeffMy trace\r\n\r\n${withCommas.toUpperCase().replaceAll("\n", "\r\n")},,,,,,,,,,,\r\n`],
    ["with tabs in the heading only", TABLE.replace(HEADING, HEADING.replaceAll(" ", "\t"))],
    [
      "with its columns in reverse, and one of its own",
      TABLE.replace(/.+/g, (line) => `${line.split(" ").reverse().join(" ")} note`),
    ],
    ["under a title that names some of its columns", `Columns: the pc and kind of each, pc, result\n${TABLE}`],
    ["with a quoted # among its names", TABLE.replace(/.+/g, (line) => `"#" ${line}`)],
    ["joined from two", [HEADING, ...LINES.slice(0, 2), HEADING, ...LINES.slice(2)].join("\n")],
  ])("%s gives every field", async (_, content) => {
    const trace = open(content);
    expect(await recordsIn(trace)).toEqual(RECORDS);
    expect(trace).toMatchObject({ format: "records", instructions: 6 });
    expect(trace.fields.toSorted()).toEqual(Object.keys(TRACE_FIELDS).sort());
  });

  test("gives only its conditional branches to a plain reader, and only the fields that it names", async () => {
    const [trace, seen] = [open("pc kind taken\n100 jump t\n108 conditional t\n"), []];
    for await (const { count, pc } of trace) seen.push(...pc.subarray(0, count));
    expect([seen, trace.fields, trace.instructions]).toEqual([[0x42], ["jumps"], undefined]);
  });

  test.each([0, "auto"])("is read as it was written, with a shift of %s", async (pcShift) => {
    const records = someRecords(syntheticRecords(new Random(3), 32), 10_000);
    const writer = new RecordTableWriter(Object.keys(TRACE_FIELDS));
    const text = writer.heading + records.map((record) => writer.line(record)).join("");
    expect(JSON.stringify(await recordsIn(open(text, { pcShift })))).toBe(JSON.stringify(records));
  });

  test.each([
    ["110 other - - 1 - - - - - 8", /trace:6: .* has 11 fields, not 12/],
    ["11g other - - 1 - - - - - - -", /trace:6: the pc cannot be "11g"/],
    ["110 branch t 4 1 - - - - - - -", /trace:6: the kind cannot be "branch"\n.*one of: other, compare, conditional/],
    ["110 conditional - 4 1 eq - - - - - -", /trace:6: this line has no taken, which a conditional branch needs/],
    ["110 conditional t 4 1 - - - - - - -", /has no condition, which a conditional branch needs/],
    ["110 conditional t 4 1 eq 3 - - - - -", /has no valueA, which its registerA needs/],
    ["110 conditional t 4 1 eq - - 5 - - -", /has a valueA but no registerA/],
    ["110 jump n 4 1 - - - - - - -", /kind jump cannot be not taken/],
    ["110 jump t - 1 - - - - - - -", /has no target, which a taken transfer needs/],
    ["110 other - - 1 - - - - - 128 0", /destination cannot be "128"\n.*below 128/],
    ["110 other - - 1 - - - - - 8 -", /has no result, which its destination needs/],
    ["110 other - - 1 - - - - - - 5", /trace:6: this record has a result but no destination/],
    ["110 other - - 1 - - - - - 8 1.5", /result cannot be "1.5"/],
    ["110 other - - 1 - - - - - 8 ff", /result cannot be "ff"\n.*in decimal or after 0x/],
  ])("refuses the line %s", async (line, message) => {
    await expect(recordsIn(open(TABLE + line))).rejects.toThrow(message);
  });

  test.each([
    ["pc kind taken destination\n4 jump t 1", /trace:1: the heading names "destination" but not "result"/],
    ["pc kind taken target target\n4 jump t 8 8", /trace:1: the heading names "target" twice/],
    ["302d28 t\npc kind taken\n4 jump t", /trace:1: "302d28 t" stands above the heading/],
    ["pc kind destination result\n", /trace:1: the heading names "pc" but not "taken"/],
    [`${"# a long comment\n".repeat(300)}pc kind taken\n4 jump t`, /trace:302: .* too far down/],
  ])("refuses heading %#", async (content, message) => {
    await expect(recordsIn(open(content))).rejects.toThrow(message);
  });
});

test.each([
  [
    "two",
    "100 t\n104 n\n",
    [
      { pc: 0x40, taken: true },
      { pc: 0x41, taken: false },
    ],
    [],
  ],
  [
    "seven",
    "100 200 0 1 0 0 1\n104 300 1 0 1 0 1\n300 108 1 0 0 1 0\n108 100 1 0 0 0 1\n",
    [
      { pc: 0x40, taken: false, target: 0x80 },
      { pc: 0x41, kind: "call", target: 0xc0 },
      { pc: 0xc0, kind: "return", target: 0x42 },
      { pc: 0x42, kind: "jump", target: 0x40 },
    ],
    ["jumps", "targets", "untakenTargets"],
  ],
])("%s columns give records", async (_, content, records, fields) => {
  const trace = open(content, { pcShift: "auto" });
  expect(await recordsIn(trace)).toEqual(records.map((record) => traceRecord(record)));
  expect(trace.fields).toEqual(fields);
});

test.each([
  [{ pc: -1 }, /cannot have pc -1/],
  [{ pc: 1, kind: "conditional" }, /cannot have taken undefined/],
  [{ pc: 1, condition: "bne" }, /cannot have condition "bne"\n.*one of: never, gt/],
  [{ pc: 1, destination: 128 }, /from 0 to 127/],
  [{ pc: 1, kind: "jump", taken: false }, /kind jump cannot be not taken/],
  [{ pc: 1, value: 3 }, /unknown option "value"/],
])("a record %j is refused", (record, message) => {
  expect(() => traceRecord(record)).toThrow(message);
});
