import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeWholeFile } from "../../src/formats/write-file.js";
import { scratch } from "../support/helpers.js";

test("a write that fails part way leaves the old file and nothing else", () => {
  const folder = scratch({ "out.v": "old" });
  function* pieces() {
    yield "x".repeat(200_000);
    throw new Error("midway");
  }
  expect(() => writeWholeFile(join(folder, "out.v"), pieces())).toThrow("midway");
  expect(readdirSync(folder)).toEqual(["out.v"]);
  expect(readFileSync(join(folder, "out.v"), "utf8")).toBe("old");
});
