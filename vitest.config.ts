import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

// Tests import the package by name, as users do, but get its source.
const alias = [
  { find: /^latchwork$/, replacement: source("src/index.ts") },
  { find: "latchwork/parts", replacement: source("src/parts/index.ts") },
  { find: "latchwork/models", replacement: source("src/models/index.ts") },
  { find: "latchwork/designs", replacement: source("designs/index.ts") },
  { find: "latchwork/vitest", replacement: source("src/testing/vitest.ts") },
  { find: "latchwork/eslint", replacement: source("src/eslint/index.ts") },
];

/** The tests that size themselves with `effort`. */
const SWEEPS = ["test/**/{operators,mutations,engines-agree,tuning,harp-scheduler,predictors,*-random}.test.ts"];

export default defineConfig({
  resolve: { alias },
  test: {
    maxWorkers: "100%",
    // Loading the source and warming it up again for each file would take a third of the run.
    isolate: false,
    restoreMocks: true,
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["{test,examples}/**/*.test.ts"],
          exclude: ["test/peers/**"],
          testTimeout: 120_000,
        },
      },
      {
        extends: true,
        test: { name: "thorough", include: SWEEPS, env: { THOROUGH: "1" }, testTimeout: 900_000 },
      },
      { extends: true, test: { name: "peers", include: ["test/peers/**/*.test.ts"], testTimeout: 900_000 } },
    ],
  },
});
