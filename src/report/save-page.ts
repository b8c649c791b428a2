import { readFileSync } from "node:fs";
import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { gzipSync } from "node:zlib";
import { writeWholeFile } from "../formats/write-file.js";
import type { ReportData } from "./data.js";
import { ELK_SCRIPT } from "./elk.js";
import { escapeText } from "./markup.js";
import { schematicStyle } from "./schematic/style.js";
import { DARK, declareColours, LIGHT, MONOSPACE, VARIABLES } from "./theme.js";

const ELK_NOTICE =
  "This page includes elkjs, copyright Kiel University and others, under the Eclipse Public License 2.0. Its source is at github.com/kieler/elkjs.";

/** The build leaves these beside the bundle. */
const builtFile = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8");

const colourRules = (): string => `
:root { color-scheme: light; --monospace: ${MONOSPACE}; ${declareColours(LIGHT)} }
:root[data-theme="dark"] { color-scheme: dark; ${declareColours(DARK)} }
@media (prefers-color-scheme: dark) { :root:not([data-theme="light"]) { color-scheme: dark; ${declareColours(DARK)} } }`;

/** The design's own text is all inside the packed data, apart from the title. The policy lets the page fetch nothing. */
export function savePage(data: ReportData, file: string): void {
  const scripts = [readFileSync(createRequire(import.meta.url).resolve(ELK_SCRIPT), "utf8"), builtFile("page.js")].map(
    (script) => script.replace(/\r\n?/g, "\n"),
  );
  const hashes = scripts.map((script) => `'sha256-${createHash("sha256").update(script).digest("base64")}'`);
  writeWholeFile(file, [
    `<!doctype html>\n<!-- ${ELK_NOTICE} -->\n<html lang="en">\n<head>\n<meta charset="utf-8">\n`,
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src ${hashes.join(" ")}">\n`,
    `<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">\n`,
    `<title>${escapeText(data.title)} · Latchwork</title>\n`,
    `<style>${colourRules()}${schematicStyle(VARIABLES)}${builtFile("page.css")}</style>\n</head>\n<body>\n`,
    `<p class="absent">${escapeText(data.title)} is loading. This page needs JavaScript.</p>\n`,
    `<script type="text/plain" id="data">${gzipSync(JSON.stringify(data), { level: 4 }).toString("base64")}</script>\n`,
    ...scripts.map((script) => `<script>${script}</script>\n`),
    "</body>\n</html>\n",
  ]);
}
