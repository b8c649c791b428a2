import type { Node } from "ohm-js";
import { LatchworkError, quote, type SourceLocation } from "../../netlist/errors.js";
import { failureOf, lazyGrammar } from "../grammar.js";

export type Piece = string | { readonly variable: readonly Piece[] } | { readonly commands: readonly Command[] };

interface Word {
  readonly pieces: readonly Piece[];
  /** Where it starts in its command's text. */
  readonly offset: number;
}
export type Command = readonly Word[];

// Tools take the brackets of `data[3]` and `data[*]` as text, where Tcl itself would run a command.
const GRAMMAR = String.raw`Tcl {
  script = gap* (command ending gap*)*
  ending = blank* &("\n" | ";" | "]" | end)
  gap = blank | "\n" | ";"
  blank (a space) = " " | "\t" | "\u00a0" | "\\\n"
  command = word (blank+ word)*
  word (a word) = braced  -- braced
    | "\"" (substitution | quotedText)* "\""  -- quoted
    | ~("{" | "\"") (substitution | bareText)+  -- bare
  braced = "{" (braced | escaped | ~("{" | "}") any)* "}"
  escaped = "\\" any
  text = (substitution | freeText)*
  substitution = "[" (digit | "*" | "?" | ":")+ "]"  -- index
    | "[" script "]"  -- command
    | "$" braced  -- bracedVariable
    | "$" (alnum | "_" | "::")+ ("(" (substitution | keyText)* ")")?  -- variable
    | "\\" ~"\n" any  -- escape
    | "$"  -- dollar
  special = "[" | "$" | "\\"
  bareText = (~(special | gap | "]") any)+
  quotedText = (~(special | "\"") any | "\\\n")+
  keyText = (~(special | ")") any)+
  freeText = (~special any | "\\\n")+
}`;

const MOST_BRACKETS_DEEP = 30;
const joinLines = (text: string): string => text.replace(/\\\n\s*/g, " ");

const parser = lazyGrammar(GRAMMAR, (grammar) => {
  const build = <T>(node: Node): T => (node.build as () => T)();
  const all = <T>(node: Node): T[] => node.children.map((child) => build<T>(child));
  const source = (node: Node): string => node.sourceString;
  const semantics = grammar.createSemantics().addOperation<unknown>("build()", {
    script: (_before, commands, _endings, _after) => all(commands),
    command: (first, _blanks, rest) =>
      [first, ...rest.children].map((word) => ({ pieces: build(word), offset: word.source.startIdx })),
    word_braced: (braced) => [source(braced).slice(1, -1)],
    word_quoted: (_open, pieces, _close) => all(pieces),
    word_bare: all,
    text: all,
    substitution_index: (_open, index, _close) => `[${source(index)}]`,
    substitution_command: (_open, script, _close) => ({ commands: build(script) }),
    substitution_bracedVariable: (_dollar, name) => ({ variable: [source(name).slice(1, -1)] }),
    substitution_variable: (_dollar, name, _open, key, _close) => ({
      variable: [source(name), ...key.children.flatMap((each) => ["(", ...all(each), ")"])],
    }),
    substitution_escape: (_backslash, character) => ({ n: "\n", t: "\t" })[source(character)] ?? source(character),
    substitution_dollar: source,
    bareText: source,
    quotedText: (text) => joinLines(source(text)),
    keyText: source,
    freeText: (text) => joinLines(source(text)),
  });
  return { grammar, semantics };
});

function parse<T>(text: string, rule: string, source: SourceLocation): T {
  const { grammar, semantics } = parser();
  const match = grammar.match(text, rule);
  if (match.succeeded()) return (semantics(match).build as () => T)();
  const { position } = failureOf(match);
  const line = source.line + linesIn(text.slice(0, position));
  throw new LatchworkError(
    `cannot read this command at ${quote(text.slice(Math.max(0, position - 12), position + 20))}`,
    "Look for a missing space, or a bracket, brace or quote without its pair.",
    { ...source, line },
  );
}

export const linesIn = (text: string): number => text.split("\n").length - 1;

export const parseCommands = (text: string, source: SourceLocation): Command[] => parse(text, "script", source);
export const parseText = (text: string, source: SourceLocation): Piece[] => parse(text, "text", source);

const CLOSERS: Readonly<Record<string, string | undefined>> = { "[": "]", "{": "}", '"': '"' };

/** Cuts a script into its commands, without the comments, because the grammar's memory grows with what it is given. */
export function* splitScript(
  script: string,
  { file, line }: SourceLocation,
): Generator<[text: string, source: SourceLocation]> {
  const between = /(?:[\s;]|\\\n|#(?:\\[^]|.)*)*/y;
  for (let at = 0; ;) {
    between.lastIndex = at;
    const skipped = between.exec(script)![0];
    const [start, source] = [(at += skipped.length), { file, line: (line += linesIn(skipped)) }];
    if (at === script.length) return;
    const open: string[] = [];
    for (; at < script.length && (open.length > 0 || (script[at] !== "\n" && script[at] !== ";")); at++) {
      const [character, inner] = [script[at], open.at(-1)];
      const startsWord = at === start || /[\s[$]/.test(script[at - 1]);
      if (character === "\\") at++;
      else if (inner && character === CLOSERS[inner]) open.pop();
      else if (
        inner === "{" ? character === "{" : character === "[" || (CLOSERS[character] && inner !== '"' && startsWord)
      )
        open.push(character);
      if (open.length > MOST_BRACKETS_DEEP)
        throw new LatchworkError("this command is nested too deeply", undefined, source);
    }
    if (open.length > 0)
      throw new LatchworkError(`the ${open.at(-1)} in this command is never closed`, undefined, source);
    const text = script.slice(start, (at = Math.min(at, script.length)));
    line += linesIn(text);
    yield [text, source];
  }
}
