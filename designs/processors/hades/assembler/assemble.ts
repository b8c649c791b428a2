import { type Assembly, LatchworkError, type Program, type Statement } from "latchwork";
import type { Sizes } from "../../shared/byte-memory.js";
import { encode } from "../encoding.js";
import { WORD_BYTES } from "../isa.js";
import { checkRegion, type SourceWord } from "./regions.js";
import { Statements } from "./statements.js";

interface Item {
  readonly labels: readonly string[];
  /** The last item has only labels. */
  readonly statement?: Statement;
  /** For `.org`, the address of what follows. */
  readonly resumeAt?: number;
  address: number;
  words: number;
}

function readItems(assembly: Assembly, read: Statements): Item[] {
  const items: Item[] = [];
  const labels: string[] = [];
  const add = (statement: Statement): void => {
    read.checkOperandCount(statement);
    const resumeAt = statement.mnemonic === ".ORG" ? read.wordAddress(statement.operands[0]) : undefined;
    items.push({ labels: labels.splice(0), statement, resumeAt, address: 0, words: 1 });
  };
  for (const line of assembly.lines) {
    labels.push(...line.labels);
    for (const each of line.statements) if (each) assembly.attempt(() => add(each));
  }
  return [...items, { labels, address: 0, words: 0 }];
}

/** Starts with every constant in one word, and lengthens those that do not fit. Nothing shrinks, so it ends. */
function placeItems(assembly: Assembly, read: Statements, items: readonly Item[]): void {
  for (let hasGrown = true; hasGrown;) {
    let address = 0;
    for (const item of items) {
      for (const label of item.labels) assembly.place(label, address);
      if (item.resumeAt !== undefined) item.words = Math.max(0, item.resumeAt - address) / WORD_BYTES;
      item.address = address;
      address += WORD_BYTES * item.words;
    }
    hasGrown = false;
    for (const item of items) {
      const needed = assembly.attempt(() => item.statement && read.wordsNeeded(item.statement)) ?? 0;
      hasGrown ||= needed > item.words;
      item.words = Math.max(item.words, needed);
    }
  }
}

function wordsOf(read: Statements, { statement, address, words, resumeAt = Infinity }: Item): SourceWord[] {
  if (!statement) return [];
  const { at } = statement;
  if (address > resumeAt)
    throw new LatchworkError(`.org cannot go back, and the code before it reaches address ${address}`, undefined, at);
  return read.instructions(statement, address, words).map((instruction) => ({ instruction, at }));
}

export function assemble(assembly: Assembly, { codeBits }: Sizes): Program {
  const read = new Statements(assembly, codeBits);
  const items = readItems(assembly, read);
  placeItems(assembly, read, items);
  const words = items.flatMap((item) => assembly.attempt(() => wordsOf(read, item)) ?? []);
  // A missing word would move every region's end.
  assembly.stopOnErrors();
  words.forEach((_, index) => assembly.attempt(() => checkRegion(words, index)));
  if (items.at(-1)!.labels.length > 0 || words.at(-1)!.instruction.operation !== "trap")
    words.push({ instruction: { operation: "trap" }, at: assembly.lines.at(-1)!.at });
  const outside = words.at(2 ** codeBits / WORD_BYTES);
  const parts = assembly.finish();
  if (outside) {
    const problem = `the program has ${WORD_BYTES * words.length} bytes, but the code memory holds ${2 ** codeBits}`;
    throw new LatchworkError(problem, "Raise the parameter codeBits.", outside.at);
  }
  return {
    ...parts,
    code: words.map(({ instruction }) => encode(instruction)),
    addresses: words.map((_, index) => WORD_BYTES * index),
    sources: words.map(({ at }) => [at]),
  };
}

/** The 32-bit words of the code memory. */
export const codeImage = ({ code }: Pick<Program, "code">): bigint[] => [...code];
