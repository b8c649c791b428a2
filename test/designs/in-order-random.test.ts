import { compareWithModel, faultCoverage } from "latchwork";
import { expect, test } from "vitest";
import { combining } from "../../designs/predictors/combining/index.js";
import { agiPipe } from "../../designs/processors/agi-pipe/index.js";
import { etriHarp } from "../../designs/processors/etri-harp/index.js";
import { luiPipe } from "../../designs/processors/lui-pipe/index.js";
import { effort } from "../support/effort.js";

const SMALL = { codeBits: 7, dataBits: 6 };
const isThorough = effort(0, 1) > 0;

const QUICK = [
  [luiPipe, { codeBits: 8, dataBits: 8, cacheCycles: 3 }],
  [agiPipe, { ...SMALL, cacheCycles: 2, predictor: "gshare", indexBits: 2 }],
  [etriHarp, { codeBits: 9, dataBits: 13 }],
];
const THOROUGH = [
  ...[1, 2, 4].map((cacheCycles) => [luiPipe, { cacheCycles }]),
  [agiPipe, {}],
  [agiPipe, { ...SMALL, cacheCycles: 3, predictor: "bimode", indexBits: 3 }],
  [agiPipe, { ...SMALL, cacheCycles: 4, predictor: "bimodal", indexBits: 1 }],
  [agiPipe, { cacheCycles: 4, predictor: "taken" }],
  [agiPipe.withPredictor(combining), { ...SMALL, cacheCycles: 2 }],
  [etriHarp, {}],
  [etriHarp, { codeBits: 5, dataBits: 5 }],
];
const named = (cases) =>
  cases.map(([design, parameters]) => [`${design.name} ${JSON.stringify(parameters)}`, design, parameters]);

test.each(named(isThorough ? [...QUICK, ...THOROUGH] : QUICK))(
  "%s matches its model on random programs",
  (_, design, parameters) => {
    for (const [engine, cycles, seed] of [
      ["compiled", effort(1500, 40_000), 2],
      ["event", effort(150, 2000), 3],
    ]) {
      const options = { stimulus: design.stimulus(parameters, seed), cycles, engine };
      const { compared, firstMismatch } = compareWithModel(
        design.circuit(parameters),
        design.model(parameters),
        options,
      );
      expect([compared, firstMismatch?.report]).toEqual([cycles, undefined]);
    }
  },
);

test.runIf(isThorough).each([luiPipe, agiPipe, etriHarp])("the stimulus of $name finds 90% of faults", (design) => {
  const options = { stimulus: design.stimulus(), cycles: 30_000, faults: 200 };
  expect(faultCoverage(design.circuit(), design.model(), options).detected).toBeGreaterThanOrEqual(180);
});
