import { LatchworkError } from "../../netlist/errors.js";
import { NameSpace, rangeText, signalPath } from "../../netlist/names.js";
import type { Netlist, Signal } from "../../netlist/netlist.js";
import { suggestNames } from "../../netlist/spelling.js";

/** The signals that any pattern matches. `*` stands for any text, and an instance's name for all that is inside it. */
export function selectSignals(netlist: Netlist, patterns: readonly string[] | undefined): readonly Signal[] {
  if (!patterns) return netlist.signals;
  const paths = netlist.signals.map((signal) => signalPath(netlist, signal));
  const chosen = new Set<number>();
  for (const pattern of patterns) {
    const expression = new RegExp(`^${pattern.replace(/[^\w*]/g, "\\$&").replace(/\*+/g, ".*")}(\\..*)?$`);
    const matches = paths.flatMap((path, index) =>
      expression.test(path) || expression.test(`${netlist.name}.${path}`) ? [index] : [],
    );
    if (matches.length === 0)
      throw new LatchworkError(
        `no signal of ${netlist.name} matches "${pattern}"`,
        suggestNames(pattern, paths, "signals"),
      );
    for (const index of matches) chosen.add(index);
  }
  return netlist.signals.filter((_, index) => chosen.has(index));
}

/** Printable characters other than `$`, which starts a keyword. */
const CODE_LETTERS = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index)).filter(
  (letter) => letter !== "$",
);

export function identifierCode(index: number): string {
  let code = "";
  for (let rest = index; rest >= 0; rest = Math.floor(rest / CODE_LETTERS.length) - 1)
    code += CODE_LETTERS[rest % CODE_LETTERS.length];
  return code;
}

/** GTKWave takes spaces, colons, brackets and dots in a name for structure. */
export function dumpName(name: string): string {
  return name.replace(/^\$|[^\p{L}\p{N}_$]/gu, "_");
}

/** Distinct names for the members of one scope. Those that need no change get the first choice. */
function distinctNames(names: readonly string[]): string[] {
  const space = new NameSpace();
  const kept = names.map((name) => (dumpName(name) === name ? space.claim(name) : undefined));
  return names.map((name, index) => kept[index] ?? space.claim(dumpName(name)));
}

/** The declarations, scope by scope. A scope with no chosen signal in or below it is left out. */
export function* headerLines(
  netlist: Netlist,
  codes: ReadonlyMap<Signal, string>,
  textRows: readonly { name: string; code: string }[],
): Generator<string> {
  const members = netlist.scopes.map(() => ({ signals: [] as Signal[], children: [] as number[] }));
  for (const signal of codes.keys()) members[signal.scope].signals.push(signal);
  for (let scope = members.length - 1; scope > 0; scope--) {
    if (members[scope].signals.length + members[scope].children.length > 0)
      members[netlist.scopes[scope].parent].children.push(scope);
  }
  yield "$version Latchwork $end\n$timescale 1ps $end\n";
  const pending: ([scope: number, name: string] | "leave")[] = [[0, dumpName(netlist.name)]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next === "leave") {
      yield "$upscope $end\n";
      continue;
    }
    const { signals, children } = members[next[0]];
    const texts = next[0] === 0 ? textRows : [];
    const names = distinctNames([
      ...signals.map((signal) => signal.name),
      ...children.map((child) => netlist.scopes[child].name),
      ...texts.map(({ name }) => name),
    ]);
    yield `$scope module ${next[1]} $end\n`;
    for (const [index, signal] of signals.entries()) {
      const width = signal.nets.length;
      yield `$var ${signal.role === "register" ? "reg" : "wire"} ${width} ${codes.get(signal)} ${names[index]}${width > 1 ? ` ${rangeText(signal)}` : ""} $end\n`;
    }
    for (const [index, { code }] of texts.entries())
      yield `$var string 1 ${code} ${names.at(index - texts.length)} $end\n`;
    pending.push("leave");
    children.forEach((child, index) => pending.push([child, names[signals.length + index]]));
  }
  yield "$enddefinitions $end\n";
}
