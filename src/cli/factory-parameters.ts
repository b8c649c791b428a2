import { LatchworkError } from "../netlist/errors.js";
import { type ParameterValue, refuseUnknownParameters } from "../testing/parameters.js";

type Factory = (...values: unknown[]) => unknown;

/** Splits at the commas outside any brackets or quotes, up to the bracket that closes the list. */
function splitList(text: string): string[] {
  const items = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/\/\*.*?\*\/|\/\/[^\n]*|"(?:\\.|[^"])*"|'(?:\\.|[^'])*'|`[^`]*`|./gs)) {
    if (/^[)\]}]$/.test(token) && --depth < 0) break;
    if (/^[([{]$/.test(token)) depth++;
    if (token === "," && depth === 0) items.push("");
    else if (!/^\/[*/]/.test(token)) items[items.length - 1] += token;
  }
  return items.map((item) => item.trim()).filter(Boolean);
}

/**
 * Calls a function such as `(width, depth = 4) => ...` or `({ width }) => ...` with parameters from the command line.
 * Only its source knows their names.
 */
export function callWithParameters(
  factory: Factory,
  name: string,
  given: Readonly<Record<string, ParameterValue>>,
): unknown {
  const source = factory.toString();
  const list = /^[\w$]+(?=\s*=>)/.exec(source)?.slice(0, 1) ?? splitList(source.slice(source.indexOf("(") + 1));
  const takesObject = list.length === 1 && list[0].startsWith("{");
  const parameters = (takesObject ? splitList(list[0].slice(1)) : list).map((item) => ({
    key: /^[\w$]*/.exec(item)![0],
    hasDefault: item.includes("="),
  }));
  refuseUnknownParameters(
    name,
    given,
    parameters.map(({ key }) => key),
  );
  const missing = parameters.find(({ key, hasDefault }) => !hasDefault && !(key in given));
  if (missing) throw new LatchworkError(`${name} needs the parameter "${missing.key}"`, `Add -p ${missing.key}=VALUE.`);
  return takesObject ? factory(given) : factory(...parameters.map(({ key }) => given[key]));
}
