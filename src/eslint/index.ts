import typescriptEslint from "typescript-eslint";
import { noHostLogic } from "./no-host-logic.js";

/** An ESLint flat configuration that catches `if (signal)`, `a === b`, a dropped result and a missing `await`. It needs a `tsconfig.json`. */
const config: readonly object[] = [
  {
    name: "latchwork",
    files: ["**/*.ts", "**/*.mts"],
    languageOptions: { parser: typescriptEslint.parser, parserOptions: { projectService: true } },
    plugins: {
      latchwork: { meta: { name: "latchwork" }, rules: { "no-host-logic": noHostLogic } },
      "@typescript-eslint": typescriptEslint.plugin,
    },
    rules: { "latchwork/no-host-logic": "error", "@typescript-eslint/no-floating-promises": "error" },
  },
];

export default config;
