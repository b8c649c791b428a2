// Our versions of the six synthetic streams of Endecott's thesis, section 7.1.1. They compute nothing of use, and like
// his they have few immediates.

export type StreamName = "dis-ind" | "ndis-ind" | "dis-dep" | "ndis-dep" | "ind-br" | "dep-br";

/** The instructions that one unit gets in a row, in the streams that dwell. */
const RUN = 20;

/** A value's way through four units. */
const CHAIN = ["READ 1 -> mema", "LOAD -> movea", "DUP -> alua, alub", "ADD -> regd", "WRITE 1"];

/** Whole copies of `block`, to about `length` instructions. */
const filled = (block: readonly string[], length: number): string[] =>
  Array<readonly string[]>(Math.max(1, Math.round(length / block.length)))
    .fill(block)
    .flat();

/** The chain as a software pipeline: each instruction's operands were sent a whole group of five earlier. */
function independent(length: number): string[] {
  const backwards = CHAIN.with(4, "WRITE 2").toReversed();
  const filling = [4, 3, 2, 1].flatMap((from) => backwards.slice(from));
  const emptying = [4, 3, 2, 1].flatMap((to) => backwards.slice(0, to));
  return [...filling, ...filled(backwards, length - filling.length - emptying.length), ...emptying];
}

/** Two values circle in each unit, so no instruction needs the result of the one before. */
function dwellingIndependent(length: number): string[] {
  const start = [
    "MOV 0 -> mema",
    "MOV 0 -> mema",
    "MOV 0 -> alua",
    "CMPEQ 1 -> CBRAN",
    "BRT start",
    "start: MOV 0x555 -> alua",
    "MOV 0x2aa -> alua",
  ];
  const registers = ["READ 1 -> regd", "READ 2 -> regd", "WRITE 3", "WRITE 4"];
  const runs = [["NEG -> alua"], ["LOAD -> mema"], registers].flatMap((block) => filled(block, RUN));
  return [...start, ...filled(runs, length), ...filled(["NEG -> memd", "STORE"], 4)];
}

/** One chain, which stays in each unit for a while. */
function dwellingDependent(length: number): string[] {
  const runs = [
    ...["READ 2 -> alua", ...filled(["NEG -> alua"], RUN - 2), "AND 0 -> mema"],
    ...[...filled(["LOAD -> mema"], RUN - 1), "LOAD -> regd"],
    ...[...filled(["WRITE 1", "READ 1 -> regd"], RUN - 2), "WRITE 1"],
  ];
  return ["MOV 0x555 -> regd", "WRITE 2", ...filled(runs, length)];
}

/** Every fifth instruction becomes a branch to the next. */
const withBranches = (instructions: readonly string[]): string[] =>
  instructions.flatMap((each, index) => (index % 4 === 3 ? [each, `BR L${index}\nL${index}:`] : each));

/** The text of each stream, of about `length` instructions. At 1,000 they fit the default code memory. */
export function scalpStreams(length: number = 1000): Record<StreamName, string> {
  const text = (instructions: readonly string[]): string => [...instructions, "HALT", ""].join("\n");
  return {
    "dis-ind": text(independent(length)),
    "ndis-ind": text(dwellingIndependent(length)),
    "dis-dep": text(filled(CHAIN, length)),
    "ndis-dep": text(dwellingDependent(length)),
    "ind-br": text(withBranches(independent(0.8 * length))),
    "dep-br": text(withBranches(filled(CHAIN, 0.8 * length))),
  };
}
