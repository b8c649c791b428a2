import { parseReservationTable } from "latchwork/models";
import { expect, test } from "vitest";

const tableOf = (first, second) => ({
  steps: 4,
  segments: [
    { name: first, busy: [0, 3] },
    { name: second, busy: [1, 2] },
  ],
});

test.each([
  "X..X/.XX.",
  " x--x / -xx- /",
  "1001/0110",
  "# two segments\r\nX . . X\r\n\r\n. X X . # the second\r\n",
  "X,,,X\n,X,X",
  "X\t\t\tX\n\tX\tX\t",
  "1,0,0,1\n0,1,1,0",
  "1.0,0.0,0.0,1.0\n0,1.0E+00,1,0",
  "```csv\nS1,X,,,X\nS2,,X,X,\n```",
  ",Pipe 7,0,1,,2,3\n,S1,X,,,,X\n,S2,,X,,X,",
  "0 1 2 3\nX . . X\n. X X .",
  "S1: X..X / S2: .XX.",
  "S1 X..X\nS2 .XX.",
  "   t1 t2 t3 t4\nS1 X  .  .  X\nS2 .  X  X  .",
  'sep=;\nMy pipe, second try;;;;\n;;;;\nStage;1;2;3;4\n"S1";"X";"";"";"X"\nS2;; X ;X;;;\n',
  "Stage,0,1,2,3\nS1,1,0,0,1\nS2,0,1,1,0",
  "|    | 0 | 1 | 2 | 3 |\n|----|:-:|---|---|---|\n| S1 | X |   |   | X |\n| S2 |   | X | X |   |",
])("%j is the same table", (text) => expect(parseReservationTable(text)).toEqual(tableOf("S1", "S2")));

test.each([
  ["D X..X\nX .XX.", "D", "X"],
  ["1,X,,,X\n2,,X,X,", "1", "2"],
  ["add/sub: X..X\nround up: .XX.", "add/sub", "round up"],
  ['"a, b",X,,,X\nc,,X,X,', "a, b", "c"],
])("%j keeps its names", (text, first, second) => expect(parseReservationTable(text)).toEqual(tableOf(first, second)));

test.each([
  ["", "pipe.txt: the table has no busy step"],
  ["../..", "pipe.txt: the table has no busy step"],
  ["X..X\n\n.XX", "pipe.txt:3: row 2 has 3 steps, but the first has 4"],
  ["X..X/.AX.", 'pipe.txt:1: row 2 has "A" at step 1'],
  ["S,0,1,2\nS1,X,,XX", 'pipe.txt:2: row 1 has "XX" at step 2'],
  ["S,0,1,2\nS1,X,,,X", "pipe.txt:2: row 1 has 4 steps, but the heading has 3"],
  ["0 2 1 3\nX . . X", "pipe.txt:1: the heading has step 2 after step 0"],
  ["My pipe,,,\nStage,t1,t2,t4\nS1,X,,X", "pipe.txt:2: the heading has step 4 after step 2"],
  ["0 1 1\nS1 X . X", "pipe.txt:1: the heading has step 1 after step 1"],
  ["S,3,2,1\nS1,1,0,1", "pipe.txt:1: the heading starts at step 3"],
  ["1,0,2,0\n0,1,0,0", 'pipe.txt:1: row 1 has "2" at step 2'],
  ["X   X\n X   X", "pipe.txt:1: row 1 seems to use spaces"],
  ["S1 X\nS2  X", "pipe.txt:2: row 2 seems to use spaces"],
  ["S1 X..X\n.XX.", "pipe.txt:2: row 2 needs a name"],
  ["Y . X\n. X .", "pipe.txt:2: row 2 needs a name"],
  ["#REF!,0,1\n0,1,0", 'pipe.txt:2: row 2 needs a name and then its steps, since row 1 starts with "#REF!"'],
  ["S1,X,\nS2,,X\nchecked today", "pipe.txt:3: row 3 needs a name"],
  ["S1 X.\nS1 .X", 'pipe.txt:2: row 2 repeats the name "S1"'],
  ['S1,X\n"S2,X', "pipe.txt:2: a quote is not closed"],
  ["X".repeat(257), "over 256 steps"],
  ["X/".repeat(257), "over 256 rows"],
])("a bad table is refused: %#", (text, message) =>
  expect(() => parseReservationTable(text, "pipe.txt")).toThrow(message),
);

test.each(["|--|--|--|--|", "|:-|:-:|-:|--|"])("a Markdown table may have the short rule %s", (rule) => {
  const { segments } = parseReservationTable(`| Segment | t0 | t1 | t2 |\n${rule}\n| S1 | X | | X |\n| S2 | | X | |`);
  expect(segments.map(({ busy }) => busy)).toEqual([[0, 2], [1]]);
});
