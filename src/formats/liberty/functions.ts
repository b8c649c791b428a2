import type { Node } from "ohm-js";
import { quote } from "../../netlist/errors.js";
import type { BooleanFunction } from "../../netlist/library/library.js";
import { failureOf, lazyGrammar } from "../grammar.js";
import type { Statement } from "./syntax.js";

// XOR binds more tightly than AND here, unlike in Verilog, and a space means AND.
const GRAMMAR = String.raw`LibertyFunction {
  Or = And (("|" | "+") And)*
  And = Xor (("&" | "*")? Xor)*
  Xor = Not ("^" Not)*
  Not = "!"* Atom "'"*
  Atom = "(" Or ")"  -- group
       | ("0" | "1") ~nameCharacter  -- constant
       | name
  name (a pin) = nameCharacter+
  nameCharacter = "a".."z" | "A".."Z" | digit | "_" | "[" | "]" | "."
  space += "\\"
}`;
const MOST_CHARACTERS = 10_000;
const MOST_BRACKETS_DEEP = 50;

export const inverse = (operand: BooleanFunction): BooleanFunction =>
  operand.operation === "not" ? operand.operand : { operation: "not", operand };

export function combine(operation: "and" | "or" | "xor", terms: readonly BooleanFunction[]): BooleanFunction {
  const operands = terms.flatMap((term) => (term.operation === operation ? term.operands : term));
  if (operands.length === 0) return { operation: "constant", value: Number(operation === "and") };
  return operands.length === 1 ? operands[0] : { operation, operands };
}

const parser = lazyGrammar(GRAMMAR, (grammar) => {
  const build = (node: Node): BooleanFunction => (node.build as () => BooleanFunction)();
  const chain =
    (operation: "and" | "or" | "xor") =>
    (first: Node, _operators: Node, rest: Node): BooleanFunction =>
      combine(operation, [first, ...rest.children].map(build));
  const semantics = grammar.createSemantics().addOperation<BooleanFunction>("build()", {
    Or: chain("or"),
    And: chain("and"),
    Xor: chain("xor"),
    Not: (before, atom, after) => ((before.numChildren + after.numChildren) % 2 ? inverse(build(atom)) : build(atom)),
    Atom_group: (_open, inside, _close) => build(inside),
    Atom_constant: (digit) => ({ operation: "constant", value: Number(digit.sourceString) }),
    name: (characters) => ({ operation: "name", name: characters.sourceString }),
  });
  return { grammar, semantics, known: new Map<string, BooleanFunction>() };
});

function isTooLarge(text: string): boolean {
  let depth = 0;
  for (const character of text)
    if ((depth += character === "(" ? 1 : character === ")" ? -1 : 0) > MOST_BRACKETS_DEEP) return true;
  return text.length > MOST_CHARACTERS;
}

/** The Boolean function that an attribute holds. */
export function readFunction(attribute: Statement): BooleanFunction {
  const text = attribute.values.join(" ");
  const { grammar, semantics, known } = parser();
  if (!known.has(text)) {
    if (isTooLarge(text)) throw attribute.error(`this ${attribute.name} is too long, or is nested too deeply`);
    const match = grammar.match(text);
    if (match.failed()) {
      const { position, expected } = failureOf(match);
      throw attribute.error(`cannot read ${quote(text)}: expected ${expected} at character ${position + 1}`);
    }
    known.set(text, (semantics(match).build as () => BooleanFunction)());
  }
  return known.get(text)!;
}
