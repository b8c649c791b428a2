import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readTextTrace } from "../../src/formats/trace/text-trace.js";
import { scratch } from "../support/helpers.js";

async function read(content, options = {}) {
  const branches = [];
  for await (const { count, pc, taken } of readTextTrace(join(scratch({ trace: content }), "trace"), {
    pcShift: 2,
    ...options,
  })) {
    for (let branch = 0; branch < count; branch++) branches.push([pc[branch], taken[branch]]);
  }
  return branches;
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
  [`${PLAIN}30 t 34 n\n`, /trace:3: .* more than two fields/],
  [`${PLAIN}address outcome\n`, /trace:3: .* does not start with an address/],
  ["zzzz t\n", /trace:1: .* does not start with an address/],
  ["11112222333344445 t\n", /trace:1: .* up to 16 hexadecimal digits/],
  ["\n", /holds no branches/],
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
  await read("4 t\n5 t\n6 t\n", { onDroppedBits: (line) => lines.push(line) });
  expect(lines).toEqual([2]);
});
