import typescriptEslint from "typescript-eslint";
import { noHostLogic } from "./no-host-logic.js";

/** An ESLint flat configuration that catches `if (signal)` and `a === b`. It needs a `tsconfig.json`. */
const config: readonly object[] = [
  {
    name: "latchwork",
    files: ["**/*.ts", "**/*.mts"],
    languageOptions: { parser: typescriptEslint.parser, parserOptions: { projectService: true } },
    plugins: { latchwork: { meta: { name: "latchwork" }, rules: { "no-host-logic": noHostLogic } } },
    rules: { "latchwork/no-host-logic": "error" },
  },
];

export default config;
