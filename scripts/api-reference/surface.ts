// What each entry point makes public, read from the built types, which hold nothing that is marked internal.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

export interface Entry {
  readonly name: string;
  /** The doc comment, as Markdown. */
  readonly summary: string;
  /** Its declarations as TypeScript, with the comments of their members. */
  readonly code: string;
  /** The comment above its group in the entry point's source. */
  readonly section?: string;
}

export interface Surface {
  readonly exports: readonly Entry[];
  /** Types that the exports mention, and that no entry point exports or earlier one mentions. */
  readonly mentioned: readonly Entry[];
}

/** A class's private members and the symbols that brand a type say nothing to a user. */
function isHidden(member: ts.ClassElement | ts.TypeElement): boolean {
  const isPrivate = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  const { name } = member;
  return (
    Boolean(isPrivate) || (name !== undefined && ts.isComputedPropertyName(name) && ts.isIdentifier(name.expression))
  );
}

const hiddenMembers = (node: ts.Node): (ts.ClassElement | ts.TypeElement)[] =>
  ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) ? [...node.members].filter(isHidden) : [];

function codeOf(declaration: ts.Declaration): string {
  const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  const file = node.getSourceFile();
  let text = file.text.slice(node.getStart(file), node.end);
  for (const member of hiddenMembers(node)) text = text.replace(member.getFullText(file), "");
  return text.replace(/^(export )?(declare )?/, "").replace(/import\("[^"]+"\)\./g, "");
}

/** The sections of an entry point are the `// Title` comments between its exports. */
function sectionsIn(source: string): Map<string, string> {
  const sections = new Map<string, string>();
  for (const [, title, body] of source.matchAll(/^\/\/ ([^.\n]+)\n([^]*?)(?=^\/\/|$(?!\n))/gm))
    for (const [, names] of body.matchAll(/\{([^}]*)\}/g))
      for (const name of names.match(/\w+/g) ?? []) sections.set(name, title);
  return sections;
}

class SurfaceReader {
  private readonly program: ts.Program;
  private readonly checker: ts.TypeChecker;
  private readonly described: Set<ts.Symbol>;

  constructor(
    private readonly root: string,
    entryPoints: readonly string[],
  ) {
    const files = entryPoints.map((path) => this.typesOf(path));
    this.program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
    this.checker = this.program.getTypeChecker();
    this.described = new Set(entryPoints.flatMap((path) => [...this.exportsOf(path).values()]));
  }

  read(path: string): Surface {
    const exported = this.exportsOf(path);
    const sections = sectionsIn(readFileSync(join(this.root, `${path}.ts`), "utf8"));
    return {
      exports: [
        ...this.additionsIn(path),
        ...[...exported].map(([name, symbol]) => ({ ...this.entryFor(name, symbol), section: sections.get(name) })),
      ],
      mentioned: this.mentionedBy([...exported.values()]).map((symbol) => this.entryFor(symbol.name, symbol)),
    };
  }

  private typesOf(path: string): string {
    return join(this.root, "dist", `${path}.d.ts`);
  }

  /** What an entry point adds to another package's interfaces, as the matchers do to vitest's. */
  private additionsIn(path: string): Entry[] {
    return this.program
      .getSourceFile(this.typesOf(path))!
      .statements.filter(ts.isModuleDeclaration)
      .flatMap(({ body }) => (body as ts.ModuleBlock).statements.filter(ts.isInterfaceDeclaration))
      .flatMap(({ members }) => [...members])
      .map((member) => this.checker.getSymbolAtLocation(member.name!)!)
      .filter((symbol, index, all) => all.indexOf(symbol) === index)
      .map((symbol) => ({ ...this.entryFor(symbol.name, symbol), section: "Matchers" }));
  }

  private original(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  private exportsOf(path: string): Map<string, ts.Symbol> {
    const module = this.checker.getSymbolAtLocation(this.program.getSourceFile(this.typesOf(path))!)!;
    return new Map(this.checker.getExportsOfModule(module).map((symbol) => [symbol.name, this.original(symbol)]));
  }

  private entryFor(name: string, symbol: ts.Symbol): Entry {
    const summary = ts.displayPartsToString(symbol.getDocumentationComment(this.checker));
    return { name, summary, code: symbol.declarations!.map(codeOf).join("\n") };
  }

  private mentionedBy(symbols: readonly ts.Symbol[]): ts.Symbol[] {
    const found: ts.Symbol[] = [];
    const waiting: ts.Node[] = symbols.flatMap((symbol) => symbol.declarations!);
    for (const node of waiting) {
      const hidden: readonly ts.Node[] = hiddenMembers(node);
      node.forEachChild((child) => void (hidden.includes(child) || waiting.push(child)));
      const reference = ts.isIdentifier(node) ? this.checker.getSymbolAtLocation(node) : undefined;
      const symbol = reference && this.original(reference);
      if (!symbol?.declarations?.some(isOurs) || this.described.has(symbol)) continue;
      this.described.add(symbol);
      found.push(symbol);
      waiting.push(...symbol.declarations);
    }
    return found;
  }
}

/** A type or a constant at the top of one of our files, other than a symbol that brands a type. */
function isOurs(declaration: ts.Declaration): boolean {
  if (/\/node_modules\//.test(declaration.getSourceFile().fileName)) return false;
  if (ts.isVariableDeclaration(declaration)) return declaration.type?.getText() !== "unique symbol";
  return declaration.parent !== undefined && ts.isSourceFile(declaration.parent);
}

/** `entryPoints` are source files without their extension, such as `src/index`. */
export function readSurfaces(root: string, entryPoints: readonly string[]): Surface[] {
  const reader = new SurfaceReader(root, entryPoints);
  return entryPoints.map((path) => reader.read(path));
}
