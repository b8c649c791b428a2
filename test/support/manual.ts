import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./helpers.js";

const markdownIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(folder, name));

export const PAGES = ["README.md", ...markdownIn("docs"), ...markdownIn("designs")].map((page) => ({
  page,
  text: readFileSync(join(ROOT, page), "utf8"),
}));

/** Every fenced block, apart from the API reference's declarations. One that starts with a file's name is that file. */
export const BLOCKS = PAGES.filter(({ page }) => !page.startsWith(join("docs", "api"))).flatMap(({ page, text }) =>
  [...text.matchAll(/^```(\w*)\n([^]*?)^```/gm)].map(([, language, code]) => ({
    page,
    language,
    code,
    file: /^(?:\/\/|#) (\S+\.(?:ts|mjs|v|csv|s|sdc))\n/.exec(code)?.[1],
  })),
);

export const MANUAL_FILES = Object.fromEntries(BLOCKS.filter(({ file }) => file).map(({ file, code }) => [file, code]));
