import type { Assembly, Program, Statement } from "latchwork";
import { tooLong } from "../../../shared/assemblers/code-addresses.js";
import { relax, type Stretch } from "../../../shared/assemblers/relaxation.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { encode } from "../encoding.js";
import { WORD_BYTES } from "../isa.js";
import { checkRegion, type SourceWord } from "./regions.js";
import { Statements } from "./statements.js";

interface Item extends Stretch {
  /** The last item has only labels. */
  readonly statement?: Statement;
}

function readItems(assembly: Assembly, read: Statements): Item[] {
  const items: Item[] = [];
  const labels: string[] = [];
  const add = (statement: Statement): void => {
    read.checkOperandCount(statement);
    const { mnemonic, operands, at } = statement;
    const org = mnemonic === ".ORG" ? { position: read.wordAddress(operands[0]) / WORD_BYTES, at } : undefined;
    items.push({ labels: labels.splice(0), statement, org, position: 0, size: 1 });
  };
  for (const line of assembly.lines) {
    labels.push(...line.labels);
    for (const each of line.statements) if (each) assembly.attempt(() => add(each));
  }
  return [...items, { labels, position: 0, size: 0 }];
}

function wordsOf(read: Statements, { statement, position, size }: Item): SourceWord[] {
  if (!statement) return [];
  const { at } = statement;
  return read.instructions(statement, WORD_BYTES * position, size).map((instruction) => ({ instruction, at }));
}

export function assemble(assembly: Assembly, { codeBits }: MemorySizes): Program {
  const read = new Statements(assembly, codeBits);
  const items = readItems(assembly, read);
  relax(
    assembly,
    items,
    (position) => WORD_BYTES * position,
    ({ statement }) => statement && read.wordsNeeded(statement),
  );
  const words = items.flatMap((item) => assembly.attempt(() => wordsOf(read, item)) ?? []);
  // A missing word would move every region's end.
  assembly.stopOnErrors();
  words.forEach((_, index) => assembly.attempt(() => checkRegion(words, index)));
  if (items.at(-1)!.labels.length > 0 || words.at(-1)!.instruction.operation !== "trap")
    words.push({ instruction: { operation: "trap" }, at: assembly.lines.at(-1)!.at });
  const outside = words.at(2 ** codeBits / WORD_BYTES);
  const parts = assembly.finish();
  if (outside) throw tooLong(WORD_BYTES * words.length, 2 ** codeBits, "bytes", outside.at);
  return {
    ...parts,
    code: words.map(({ instruction }) => encode(instruction)),
    addresses: words.map((_, index) => WORD_BYTES * index),
    sources: words.map(({ at }) => [at]),
  };
}

/** The 32-bit words of the code memory. */
export const codeImage = ({ code }: Pick<Program, "code">): bigint[] => [...code];
