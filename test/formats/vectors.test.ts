import {
  compareWithVectors,
  concat,
  defineModule,
  enumeration,
  input,
  loadMemoryImage,
  mux,
  output,
  ram,
  readMemoryImage,
  readVectors,
  signed,
  simulate,
} from "latchwork";
import "latchwork/vitest";
import { expect, test } from "vitest";
import { Counter } from "../../examples/counter.js";
import { ENGINES, scratchFile } from "../support/helpers.js";
import { loadText } from "../support/netlists.js";

const ports = { data_in: input(64), op: input(enumeration(["Keep", "Flip"])), y: output(64), low: output(signed(4)) };
const Flipper = defineModule("Flipper", ports, (io) => {
  io.y.assign(mux(io.op.is("Flip"), io.data_in.not(), io.data_in));
  io.low.assign(io.y.truncate(4).asSigned());
});

const fileOf = (content, name = "v.csv") => scratchFile(name, content);
const read = (content, circuit = Flipper) => readVectors(fileOf(content), circuit);
const PLAIN = "data_in,op,y,low\n1234,0,1234,2\n18446744073709551614,1,1,1\n15,0,15,-1\n";
const PLAIN_INPUTS = [1234n, 2n ** 64n - 2n, 15n];

test.each([
  ["plain", PLAIN],
  ["with semicolons, a BOM and CRLF", `\ufeff${PLAIN.replaceAll(",", ";").replaceAll("\n", "\r\n")}`],
  ["with tabs, in UTF-16", Buffer.from(`\ufeff${PLAIN.replaceAll(",", "\t")}`, "utf16le")],
  ["with carriage returns alone", PLAIN.replaceAll("\n", "\r")],
  [
    "under a title, with empty rows",
    `Flipper test, by op\n,,,\nsep=,\n${PLAIN.replaceAll("\n", "\n\n,,,\n")}# the end`,
  ],
  [
    "with a loose header and asides",
    'Cycle, Data In [63:0] ,OP,"Y",Low,# why\n0,"1,234",keep,0x4D2,2.0,"first, of\nall"\n1,0xffff_ffff_ffff_fffe,Flip,0b1,TRUE,\n2,\'15,FALSE,x,0xF,',
  ],
])("a table %s gives its values", async (_, content) => {
  const vectors = await read(content);
  expect([...vectors.stimulus()].map((row) => BigInt(row.data_in))).toEqual(PLAIN_INPUTS);
  expect(compareWithVectors(Flipper, vectors)).toEqual({ compared: 3, mismatches: 0 });
});

test.each(ENGINES)("a wrong expected value is reported with its line on the %s engine", async (engine) => {
  const vectors = await read("Title\n\nenable,rst,count\n1,0,0\n1,0,1\n\n1,1,2\n1,0,3\n", Counter(8));
  expect(() => expect(Counter(8)).toMatchVectors(vectors, { engine })).toThrow(
    /v.csv:8: "count" is 0 in cycle 3 .*, but 3 is expected/,
  );
});

test("x and z drive the event engine; an expected x matches anything, but an actual one never does", async () => {
  const Pair = defineModule("Pair", { a: input(2), y: output(2) }, (io) =>
    io.y.assign(concat(io.a.bit(1), io.a.bit(0).not())),
  );
  expect(Pair).toMatchVectors(await read("a,y\n0bz0,0bz1\nx,x\n3,0bx0\n", Pair));
  expect(Pair).not.toMatchVectors(await read("a,y\nx,0\n", Pair));
  await expect(
    read("a,y\n0,1\nz,0\n", Pair).then((vectors) => compareWithVectors(Pair, vectors, { engine: "compiled" })),
  ).rejects.toThrow(/v.csv:3: an input is X or Z/);
});

test.each([
  ["data_in,op\n1,0\n1.2E+19,0\n", /v.csv:3: "1.2E\+19" for "data_in" has been rounded by a spreadsheet/],
  ["data_in;op\n1,84467E+19;0\n", /v.csv:2: .* rounded by a spreadsheet/],
  ["data_in;op\n1.234;0\n", /v.csv:2: "1.234" for "data_in" could be thousands or a fraction/],
  ["data_in,op\n1.5,0\n", /v.csv:2: "1.5" is not a value for "data_in"/],
  ["data_in,op\n1,2\n", /v.csv:2: 2 does not fit in "op"/],
  ["data_in,op\n-1,0\n", /v.csv:2: -1 does not fit/],
  ["data_in,op\n,0\n", /v.csv:2: this row has no value for "data_in"/],
  ["data_in,op,y\n1,0\n", /v.csv:2: this row has 2 cells, but the header has 3/],
  ["data_in,op\n1,0,0\n", /v.csv:2: this row has 3 cells/],
  ["data_in,op\n#REF!,0\n", /v.csv:2: "#REF!" is not a value/],
  ['data_in,op\n1,0\n"2,0\n', /v.csv:3: a quotation mark/],
  ["data_in,op,lwo\n1,0,0\n", /v.csv:1: .* no port for the column "lwo"/],
  ["data_in,y\n1,1\n", /v.csv:1: there is no column for the input "op"/],
  ["data_in,op,OP\n1,0,0\n", /two columns for "op"/],
  ["1,0\n2,1\n", /no line here names a port of Flipper/],
  ["data_in,op\n", /a header but no rows/],
])("table %# is refused with its line and cause", async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test.each([
  ["notes,data_in,op,y\n#1 first case,1,0,2\n# a remark, and more\nfine,1,0,1\n", 2],
  ['# data_in, op, y, low\ndata_in,op,y\n1,0,1\n#TODO say, "why\n2,0,99\n// so"\n', 5],
])("no row is lost among comments (%#)", async (content, line) => {
  expect(compareWithVectors(Flipper, await read(content))).toMatchObject({
    compared: 2,
    firstMismatch: { location: { line } },
  });
});

test("one column, or one bus in a dump, serves the separate bits of a BLIF file", async () => {
  const netlist = loadText("t.blif", ".inputs a[1] a[2]\n.outputs y\n.names a[1] a[2] y\n10 1\n.end");
  const dump = "$var wire 2 ! a [2:1] $end $var wire 1 y y $end $enddefinitions $end #0 b01 ! 1y #1 b10 ! 0y #2";
  expect(netlist).toMatchVectors(await read("a,y\n1,1\n2,0\n", netlist));
  expect(netlist).toMatchVectors(await readVectors(fileOf(dump, "d.vcd"), netlist));
});

test("vectors that expect nothing cannot pass a test", async () => {
  const vectors = await read("data_in,op\n1,0\n");
  expect(() => expect(Flipper).toMatchVectors(vectors)).toThrow(/would check nothing/);
});

test("memory images load from $readmemh text and from raw bytes, low byte first", () => {
  const text = fileOf("// boot\n1_2F /* two\nlines */ 0xA\n@3 fff\n", "m.hex");
  const raw = fileOf(Buffer.from([0x1f, 0x0b, 0x0a, 0x00]), "m.bin");
  expect(readMemoryImage(text, 12)).toEqual([0x12fn, 0xan, 0n, 0xfffn]);
  expect(readMemoryImage(raw, 12, 3)).toEqual([0xb1fn, 0xan, 0n]);

  const Store = defineModule("Store", { at: input(2), y: output(12) }, (io) =>
    io.y.assign(ram("m", 12, { depth: 4, initial: 7 }).read(io.at)),
  );
  const sim = simulate(Store);
  loadMemoryImage(sim, "m", text);
  expect([0, 2, 3].map((address) => sim.readMemory("m", address))).toEqual([0x12fn, 7n, 0xfffn]);
  loadMemoryImage(sim, "m", fileOf("1x", "m.hex"));
  expect(sim.bits("y")).toBe("00000001xxxx");
});

test.each([
  ["m.hex", "1\n1000", /m.hex:2: "1000" does not fit in 12 bits/],
  ["m.hex", "1\n@4 2", /m.hex:2: this image reaches word 4, but the memory has 4 words/],
  ["m.hex", ":10010000", /m.hex:1: .* neither a hexadecimal word/],
  ["m.hex", "1 /* 2", /m.hex:1: "\/\*" is neither/],
  ["m.hex", "// nothing", /holds no words/],
  ["m.bin", Buffer.from([1, 2, 3]), /3 bytes is not a whole number of 2-byte words/],
  ["m.bin", Buffer.from([0, 0x10]), /word 0 is 4096, which does not fit/],
])("a bad image %s is refused (%#)", (name, content, message) => {
  expect(() => readMemoryImage(fileOf(content, name), 12, 4)).toThrow(message);
});
