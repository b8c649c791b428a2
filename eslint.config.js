import eslint from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescriptEslint from "typescript-eslint";
import { noHostLogic } from "./dist/src/eslint/no-host-logic.js";

/** Imports point one way: a folder may use only itself and the layers before its own. */
const LAYERS = [
  ["netlist"],
  ["dsl", "formats", "gatesim", "timing"],
  ["parts", "testing", "eslint"],
  ["models", "report"],
  ["sweep"],
  ["designs"],
  ["cli"],
];

const NODE_GLOBALS = ["__dirname", "console", "exports", "performance", "process", "require"];

function forbidImports(files, regex, message) {
  return { files, rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] } };
}

const layerRules = LAYERS.slice(0, -2).flatMap((layer, depth) =>
  layer.map((folder) => {
    const forbidden = LAYERS.slice(depth)
      .flat()
      .filter((other) => other !== folder);
    const regex = `^latchwork|^(\\.\\./)+(index\\.js$|(${forbidden.join("|")})/)`;
    return forbidImports([`src/${folder}/**`], regex, `src/${folder} may import only from the layers below it.`);
  }),
);

export default defineConfig(
  { ignores: ["dist/"] },
  eslint.configs.recommended,
  typescriptEslint.configs.recommended,
  {
    files: ["src/**/*.ts", "designs/**/*.ts"],
    extends: [typescriptEslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { latchwork: { rules: { "no-host-logic": noHostLogic } } },
    rules: {
      "latchwork/no-host-logic": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/explicit-module-boundary-types": "error",
    },
  },
  { rules: { "@typescript-eslint/no-unused-vars": ["error", { varsIgnorePattern: "^_", argsIgnorePattern: "^_" }] } },
  {
    files: ["{bench,scripts}/**/*.{js,cjs}"],
    languageOptions: { globals: Object.fromEntries(NODE_GLOBALS.map((name) => [name, "readonly"])) },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  layerRules,
  forbidImports(
    ["designs/**", "examples/**"],
    "(^|/)(src|dist)/",
    'Use only the public API, as a user does: import from "latchwork".',
  ),
);
