import { join } from "node:path";
import GithubSlugger from "github-slugger";
import { format, resolveConfig } from "prettier";
import { type Entry, readSurfaces, type Surface } from "./surface.js";

interface Page {
  readonly file: string;
  readonly entryPoint: string;
  readonly specifier: string;
  readonly introduction: string;
  /** A design's type spells out all its parameters and ports, which its own page gives better. */
  readonly omitsMentioned?: boolean;
}

const PAGES: readonly Page[] = [
  {
    file: "docs/api/latchwork.md",
    entryPoint: "src/index",
    specifier: "latchwork",
    introduction: "The language, netlists, simulation, timing and testing.",
  },
  {
    file: "docs/api/vitest.md",
    entryPoint: "src/testing/vitest",
    specifier: "latchwork/vitest",
    introduction: "Importing this adds the matchers to vitest's `expect(circuit)`.",
  },
  {
    file: "docs/api/parts.md",
    entryPoint: "src/parts/index",
    specifier: "latchwork/parts",
    introduction: "Circuits to build on. Those with capitals are modules; the other functions add to the current one.",
  },
  {
    file: "docs/api/models.md",
    entryPoint: "src/models/index",
    specifier: "latchwork/models",
    introduction: "The pieces of predictors' behavioural models, and the theory of pipelines.",
  },
  {
    file: "docs/api/designs.md",
    entryPoint: "designs/index",
    specifier: "latchwork/designs",
    introduction: "The shipped designs. [Each has a page](../designs.md) with its ports and parameters.",
    omitsMentioned: true,
  },
];

const codeBlock = (code: string): string => `\`\`\`ts\n${code}\n\`\`\``;

const isType = ({ code }: Entry): number => Number(/^(type|interface|(abstract )?class) /.test(code));
const byName = (a: Entry, b: Entry): number => a.name.localeCompare(b.name, "en");

/** An index, then each section with its values before its types. */
function describeExports(entries: readonly Entry[]): string[] {
  const sections = [...new Set(entries.map(({ section }) => section))].map((section) => ({
    title: section ?? "Exports",
    members: entries.filter((entry) => entry.section === section).sort((a, b) => isType(a) - isType(b) || byName(a, b)),
  }));
  // Headings that differ only in case, such as ram and Ram, get numbered anchors.
  const slugger = new GithubSlugger();
  const index = sections.map(({ title, members }) => {
    const heading = `[${title}](#${slugger.slug(title)})`;
    return `- **${heading}:** ${members.map(({ name }) => `[${name}](#${slugger.slug(name)})`).join(", ")}`;
  });
  const bodies = sections.flatMap(({ title, members }) => [
    `## ${title}`,
    ...members.flatMap(({ name, summary, code }) => [`### ${name}`, summary, codeBlock(code)]),
  ]);
  return [index.join("\n"), ...bodies];
}

function describeMentioned(entries: readonly Entry[]): string[] {
  if (entries.length === 0) return [];
  const declarations = entries
    .toSorted(byName)
    .map(({ summary, code }) => (summary ? `/** ${summary.replaceAll("\n", "\n * ")} */\n${code}` : code));
  return [
    "## Other types",
    "The signatures above mention these. They cannot be imported, and their names may change; their members will not.",
    codeBlock(declarations.join("\n\n")),
  ];
}

function markdownOf(page: Page, { exports, mentioned }: Surface): string {
  const others = PAGES.filter((other) => other !== page).map(
    ({ specifier, file }) => `[\`${specifier}\`](${file.split("/").at(-1)})`,
  );
  return [
    "<!-- Made from the doc comments by `npm run docs:api`. -->",
    `# API: \`${page.specifier}\``,
    `${page.introduction} See also ${others.join(", ")}.`,
    ...describeExports(exports),
    ...describeMentioned(page.omitsMentioned ? [] : mentioned),
  ].join("\n\n");
}

export interface Reference {
  /** Each page's text, by its path from `root`. */
  readonly pages: ReadonlyMap<string, string>;
  /** The exports that have no doc comment. */
  readonly undocumented: readonly string[];
}

/** The API reference of the package that has been built in `root`. */
export async function makeReference(root: string): Promise<Reference> {
  const surfaces = readSurfaces(
    root,
    PAGES.map(({ entryPoint }) => entryPoint),
  );
  const style = { ...(await resolveConfig(join(root, "README.md"))), parser: "markdown" };
  const pages = new Map<string, string>();
  for (const [index, page] of PAGES.entries())
    pages.set(page.file, await format(markdownOf(page, surfaces[index]), style));
  return {
    pages,
    undocumented: surfaces.flatMap(({ exports }) => exports.filter(({ summary }) => !summary).map(({ name }) => name)),
  };
}
