// What `init` puts in a folder. Nothing that is there already is overwritten, and a package.json is only added to.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { withFile } from "../formats/file-errors.js";
import { readText } from "../formats/read-file.js";
import { LatchworkError } from "../netlist/errors.js";

type Versions = Readonly<Record<string, string>>;

interface Manifest {
  readonly scripts?: Versions;
  readonly dependencies?: Versions;
  readonly devDependencies?: Versions;
}

export interface NewProject {
  /** The text of each file to write, by its path in the folder. */
  readonly files: ReadonlyMap<string, string>;
  /** Files of the user's that stand where one of ours would go. */
  readonly kept: readonly string[];
  /** What the user must still do, because of what was there. */
  readonly advice: readonly string[];
  /** The command of its package manager. */
  readonly manager: string;
}

const OUR_FOLDER = resolve(fileURLToPath(new URL("../../..", import.meta.url)));
const TOOLS = ["@types/node", "eslint", "typescript", "typescript-eslint", "vitest"];
const SCRIPTS: Versions = { test: "vitest run", lint: "tsc --noEmit && eslint src" };
/** What `npm init` leaves as the test script. */
const PLACEHOLDER = 'echo "Error: no test specified" && exit 1';

const LOCK_FILES: Versions = {
  "package-lock.json": "npm",
  "pnpm-lock.yaml": "pnpm",
  "yarn.lock": "yarn",
  "bun.lock": "bun",
  "bun.lockb": "bun",
};

const TSCONFIG = `{
  "compilerOptions": {
    "target": "ES2023",
    "module": "Preserve",
    "types": ["node"],
    "strict": true,
    "skipLibCheck": true,
    "noEmit": true
  },
  "include": ["src"]
}
`;

const ESLINT_CONFIG = `import latchwork from "latchwork/eslint";

// This finds \`if (signal)\` and \`a === b\`, which are valid TypeScript but make no hardware.
export default [...latchwork];
`;

const GITIGNORE = "node_modules/\n*.vcd\nreport.html\n";

const isTable = (value: unknown): boolean => typeof value === "object" && value !== null && !Array.isArray(value);

function readManifest(file: string): Manifest {
  const text = readText(file);
  const refusal = (cause: string, line: number = 0): LatchworkError =>
    new LatchworkError(cause, "Mend it, then run init again; nothing has been changed.", { file, line });
  let manifest: Record<string, unknown>;
  try {
    manifest = JSON.parse(text) as Record<string, unknown>;
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1];
    throw refusal(
      `this is not valid JSON: ${message}`,
      position ? text.slice(0, Number(position)).split("\n").length : 0,
    );
  }
  if (!isTable(manifest)) throw refusal("this is not a JSON object");
  const misfit = ["scripts", "dependencies", "devDependencies"].find(
    (key) => key in manifest && !isTable(manifest[key]),
  );
  if (misfit) throw refusal(`"${misfit}" is not a JSON object`);
  return manifest;
}

const dependenciesOf = (manifest: Manifest): Versions => ({ ...manifest.devDependencies, ...manifest.dependencies });

/**
 * Where the project in `folder` can get this copy of Latchwork: from where the project that holds it did, as npx's cache
 * does too, or from this checkout. A bare version is never made up, since the registry's package may be another one.
 */
function ourSource(folder: string): string | undefined {
  const asPath = (target: string): string => `file:${relative(folder, target).replaceAll(sep, "/")}`;
  if (basename(dirname(OUR_FOLDER)) !== "node_modules") return asPath(OUR_FOLDER);
  const host = join(OUR_FOLDER, "../../package.json");
  const source = existsSync(host) ? dependenciesOf(readManifest(host)).latchwork : undefined;
  return source?.startsWith("file:") ? asPath(resolve(dirname(host), source.slice("file:".length))) : source;
}

function newManifest(folder: string): object {
  const name = basename(resolve(folder))
    .normalize("NFD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .match(/[a-z\d]+/g)
    ?.join("-");
  return { name: name === undefined || name === "latchwork" ? "circuits" : name, private: true, type: "module" };
}

function manifestFor(folder: string): { text: string; advice: string[] } {
  const file = join(folder, "package.json");
  const manifest: Manifest = existsSync(file) ? readManifest(file) : newManifest(folder);
  const advice: string[] = [];
  const scripts = { ...manifest.scripts };
  for (const [name, command] of Object.entries(SCRIPTS)) {
    if (scripts[name] === undefined || scripts[name] === PLACEHOLDER) scripts[name] = command;
    else if (scripts[name] !== command) advice.push(`package.json has its own "${name}" script; ours is "${command}"`);
  }
  const [has, ours] = [dependenciesOf(manifest), readManifest(join(OUR_FOLDER, "package.json")).devDependencies!];
  const tools = TOOLS.filter((name) => !(name in has)).map((name): [string, string] => [name, ours[name]]);
  const latchwork = has.latchwork ?? ourSource(folder);
  if (latchwork === undefined) advice.push("add Latchwork itself, with npm install and its tarball or git URL");
  const merged = {
    ...manifest,
    scripts,
    ...(latchwork !== has.latchwork && { dependencies: { ...manifest.dependencies, latchwork } }),
    devDependencies: { ...manifest.devDependencies, ...Object.fromEntries(tools) },
  };
  const indent = existsSync(file) ? /^[ \t]+(?=")/m.exec(readText(file))?.[0] : undefined;
  return { text: `${JSON.stringify(merged, undefined, indent ?? 2)}\n`, advice };
}

function starterSources(folder: string): [string, string][] {
  const starter = JSON.parse(readText(fileURLToPath(new URL("../bundle/starter.json", import.meta.url)))) as Versions;
  const sources = Object.entries(starter).map(([name, text]): [string, string] => [`src/${name}`, text]);
  const present = sources.filter(([name]) => existsSync(join(folder, name)));
  const taken = present.find(([name, text]) => readText(join(folder, name)) !== text);
  if (taken === undefined) return sources;
  throw new LatchworkError(
    "this file is there already, and differs from the one that init writes",
    "Name another folder; nothing has been changed.",
    {
      file: join(folder, taken[0]),
      line: 0,
    },
  );
}

/** The nearest project or workspace that says which it uses decides, since npm would disturb another's. */
function managerFor(folder: string): string {
  for (let at = resolve(folder); ; at = dirname(at)) {
    const manifest = join(at, "package.json");
    const declared = existsSync(manifest)
      ? /"packageManager"\s*:\s*"([a-z]+)@/.exec(readText(manifest))?.[1]
      : undefined;
    const manager = declared ?? Object.entries(LOCK_FILES).find(([name]) => existsSync(join(at, name)))?.[1];
    if (manager !== undefined || at === dirname(at)) return manager ?? "npm";
  }
}

export function planProject(folder: string): NewProject {
  const present = existsSync(folder) ? withFile("read", folder, () => readdirSync(folder)) : [];
  const { text, advice } = manifestFor(folder);
  const ownLint = present.find((name) => name.startsWith("eslint.config."));
  if (ownLint && !readText(join(folder, ownLint)).includes("latchwork/eslint"))
    advice.push(`add the lint rule to ${ownLint}: it is the default export of "latchwork/eslint"`);
  const settings = Object.entries({
    "tsconfig.json": TSCONFIG,
    [ownLint ?? "eslint.config.mjs"]: ESLINT_CONFIG,
    ".gitignore": GITIGNORE,
  });
  return {
    files: new Map([
      ...settings.filter(([name]) => !present.includes(name)),
      ["package.json", text],
      ...starterSources(folder),
    ]),
    kept: settings.map(([name]) => name).filter((name) => present.includes(name)),
    advice,
    manager: managerFor(folder),
  };
}
