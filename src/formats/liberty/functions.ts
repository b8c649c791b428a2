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

interface Group {
  shape: string;
  readonly parts: BooleanFunction[];
}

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

/** Puts `parts`, in order, in place of a shape's names. */
function filled(shape: BooleanFunction, parts: Iterator<BooleanFunction>): BooleanFunction {
  if (shape.operation === "name") return parts.next().value as BooleanFunction;
  if (shape.operation === "constant") return shape;
  if (shape.operation === "not") return inverse(filled(shape.operand, parts));
  return combine(
    shape.operation,
    shape.operands.map((operand) => filled(operand, parts)),
  );
}

/**
 * The Boolean function that an attribute holds. Parsing is slow, but what stands between two brackets has few shapes,
 * such as `n&!n`, so each shape is parsed once.
 */
export function readFunction(attribute: Statement): BooleanFunction {
  const text = attribute.values.join(" ");
  const { grammar, semantics, known } = parser();
  const refuse = (): never => {
    const { position, expected } = failureOf(grammar.match(text));
    throw attribute.error(`cannot read ${quote(text)}: expected ${expected} at character ${position + 1}`);
  };
  const close = ({ shape, parts }: Group): BooleanFunction => {
    const match = known.has(shape) ? undefined : grammar.match(shape);
    if (match) known.set(shape, match.failed() ? refuse() : (semantics(match).build as () => BooleanFunction)());
    return filled(known.get(shape)!, parts.values());
  };
  let depth = 0;
  const tokens = text.match(/[\w[\].]+|[^\s\\]/g) ?? [];
  if (
    text.length > MOST_CHARACTERS ||
    tokens.some((token) => (depth += Number(token === "(") - Number(token === ")")) > MOST_BRACKETS_DEEP)
  )
    throw attribute.error(`this ${attribute.name} is too long, or is nested too deeply`);
  const open: Group[] = [{ shape: "", parts: [] }];
  for (const token of tokens) {
    if (token === ")" && open.length === 1) refuse();
    const part =
      token === ")"
        ? close(open.pop()!)
        : /^(?![01]$)[\w[\].]/.test(token)
          ? ({ operation: "name", name: token } as const)
          : undefined;
    if (token === "(") open.push({ shape: "", parts: [] });
    else open.at(-1)!.shape += part ? "n " : `${token} `;
    if (part) open.at(-1)!.parts.push(part);
  }
  return open.length === 1 ? close(open[0]) : refuse();
}
