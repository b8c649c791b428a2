import { expect, test } from "vitest";
import { cli } from "../support/helpers.js";
import { shared } from "../support/peers.js";

// Counts from a separate program, given in the README of the test data.
test.each([
  ["gcc", 12, 169_468],
  ["gcc", 8, 406_745],
  ["jpeg", 12, 135_542],
  ["jpeg", 8, 147_534],
])("bimode's gates on %s with all sizes %i miss %i times", (trace, size, mispredictions) => {
  const sizes = ["indexBits", "choiceBits", "historyBits"].flatMap((name) => ["-p", `${name}=${size}`]);
  const { status, json } = cli([
    "predict",
    "bimode",
    shared(`data/traces/ncsu/${trace}_trace.txt.gz`),
    "--gates",
    ...sizes,
    "--json",
  ]);
  expect(json).toMatchObject({ branches: 2_000_000, mispredictions, mismatches: 0, engine: "compiled" });
  expect(status).toBe(0);
});
