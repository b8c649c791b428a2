import { LatchworkError, quote, type SourceLocation } from "../../netlist/errors.js";
import type { Importer } from "../importer.js";
import { addModule, type ModuleOutline, noteUse, type Use } from "../module-tree.js";
import { linesOf } from "../read-file.js";
import { findRecipe } from "../yosys-cells/recipes.js";

/** A command such as `.names a b y`, with the rows of its table. */
export interface Command {
  readonly words: readonly string[];
  readonly rows: string[];
  readonly source: SourceLocation;
}

export interface Model extends ModuleOutline {
  readonly commands: Command[];
}

/** A comment that tells us what BLIF cannot: which ports form a bus, and which are clocks or resets. */
export const PORT_NOTE = "#latchwork-port";

/** Lines without comments, joined where they end in a backslash. */
function* statementsOf(text: string): Generator<[text: string, line: number]> {
  let [joined, first] = ["", 0];
  for (const [whole, line] of linesOf(text)) {
    const content = (whole.startsWith(`${PORT_NOTE} `) ? `.${whole}` : whole.split("#", 1)[0]).trim();
    if (joined === "") first = line;
    joined += content.endsWith("\\") ? `${content.slice(0, -1)} ` : content;
    if (content.endsWith("\\") || joined === "") continue;
    yield [joined.trim(), first];
    joined = "";
  }
  if (joined !== "") yield [joined.trim(), first];
}

/** The file's models. The first is the top. */
export function outlineBlif(text: string, importer: Importer): Map<string, Model> {
  const models = new Map<string, Model>();
  let open:
    { name: string; source: SourceLocation; commands: Command[]; uses: Map<string, Use>; size: number } | undefined;
  let inDontCares = false;
  const close = (): void => {
    const isBlackBox = open?.commands.some(({ words }) => words[0] === ".blackbox");
    if (open && !isBlackBox && !findRecipe(open.name)) addModule(models, { ...open, isMarkedTop: models.size === 0 });
    [open, inDontCares] = [undefined, false];
  };
  for (const [statement, line] of statementsOf(text)) {
    const source = { file: importer.file, line };
    if (!statement.startsWith(".")) {
      const command = open?.commands.at(-1);
      if (inDontCares || statement === "") continue;
      if (command?.words[0] !== ".names")
        throw new LatchworkError(
          `${quote(statement)} is neither a command nor a row of a .names table`,
          undefined,
          source,
        );
      command.rows.push(statement);
      open!.size++;
      continue;
    }
    const words = statement.split(/\s+/);
    if (words[0] === ".end" || words[0] === ".model") close();
    if (words[0] === ".end") continue;
    open ??= { name: (words[0] === ".model" && words.at(1)) || "top", source, commands: [], uses: new Map(), size: 0 };
    // What follows .exdc only tells an optimiser which inputs cannot happen.
    inDontCares ||= words[0] === ".exdc";
    if (inDontCares || words[0] === ".model") continue;
    if ((words[0] === ".subckt" || words[0] === ".gate") && words.length > 1) noteUse(open.uses, words[1], source);
    open.commands.push({ words, rows: [], source });
    open.size += words.length;
  }
  if (open) importer.warn(`model "${open.name}" has no .end, so the file may be cut off`, undefined, open.source);
  close();
  return models;
}
