import { appendFileSync, existsSync, statSync, truncateSync } from "node:fs";
import { withFile } from "../formats/file-errors.js";
import { linesOf, readText } from "../formats/read-file.js";
import { writeWholeFile } from "../formats/write-file.js";
import { LatchworkError } from "../netlist/errors.js";
import { type Entry, Findings } from "./findings.js";
import { digestOf, type Plan, type Shard } from "./plan.js";

const [FORMAT, VERSION] = ["latchwork-sweep", 1];

export const RESUMES = "The finished runs are kept, and the same command resumes.";

interface Header {
  readonly format: string;
  readonly version: number;
  readonly shard: Shard;
  readonly plan: Plan;
}

export interface SavedJournal extends Header {
  readonly file: string;
  readonly entries: readonly Entry[];
}

/** Each line carries its own digest, so nothing that passes here needs checking field by field. */
const lineOf = (content: Header | Entry): string => `${JSON.stringify({ ...content, check: digestOf(content) })}\n`;

function parseLine(text: string): object | undefined {
  try {
    const { check, ...content } = JSON.parse(text) as Record<string, unknown>;
    return check === digestOf(content) ? content : undefined;
  } catch {
    return undefined;
  }
}

/** A last line that was being written when the sweep died is left out. */
export function readJournal(file: string): SavedJournal {
  const text = readText(file);
  const lines = [...linesOf(text)].filter(([line]) => line.trim() !== "");
  const version = Number(new RegExp(`^\\s*\\{"format":"${FORMAT}","version":(\\d+)`).exec(lines[0]?.[0] ?? "")?.[1]);
  if (Number.isNaN(version))
    throw new LatchworkError("this is not the journal of a sweep", "A sweep writes those as .jsonl files.", {
      file,
      line: 1,
    });
  if (version > VERSION)
    throw new LatchworkError(
      `this journal has format version ${version}, and this Latchwork reads up to ${VERSION}`,
      "Upgrade Latchwork.",
      { file, line: 1 },
    );
  const contents = lines.map(([line]) => parseLine(line));
  if (contents.length > 1 && !contents.at(-1) && !text.endsWith("\n")) contents.pop();
  const damaged = contents.indexOf(undefined);
  if (damaged >= 0)
    throw new LatchworkError(
      "this line of the journal is damaged",
      `Delete ${damaged === 0 ? "the file" : "the line"}, and run the sweep that wrote it again.`,
      { file, line: lines[damaged][1] },
    );
  return { ...(contents[0] as Header), file, entries: contents.slice(1) as Entry[] };
}

/** A sweep's findings, each on disk as soon as it is known. */
export class Journal extends Findings {
  /** Results that the file already holds are kept, whatever plan they came from. Traces may have changed, and are read anew. */
  constructor(
    readonly file: string,
    plan: Plan,
    shard: Shard,
  ) {
    super();
    const kept = existsSync(file) ? readJournal(file).entries.filter(({ kind }) => kind !== "trace") : [];
    writeWholeFile(file, [{ format: FORMAT, version: VERSION, shard, plan }, ...kept].map(lineOf));
    for (const entry of kept) this.add(entry);
  }

  record(entry: Entry): void {
    withFile("write", this.file, () => {
      const { size } = statSync(this.file);
      try {
        appendFileSync(this.file, lineOf(entry));
      } catch (error) {
        // Another run may yet be added, and half a line is forgiven only at the end.
        truncateSync(this.file, size);
        throw error;
      }
    });
    this.add(entry);
  }
}
