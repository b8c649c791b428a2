import { quote, withCommas } from "../../netlist/errors.js";
import { COPY_AGAIN } from "../file-errors.js";
import { isLineEnd, LineDecoder, parseAddress } from "./line-decoder.js";
import { FORMAT_FIELDS } from "./format-fields.js";
import type { RecordKind, TraceField } from "./records.js";

export const BT9_TITLE = "BT9_SPA_TRACE_FORMAT";
const SECTIONS = [BT9_TITLE, "BT9_NODES", "BT9_EDGES", "BT9_EDGE_SEQUENCE", "EOF"];
const [HEADER, NODES, EDGES, SEQUENCE, ENDED] = SECTIONS.keys();
const MOST_DIGITS = 9;

/** A static branch. */
interface Node {
  readonly high: number;
  readonly low: number;
  /** The nodes that stand for the start and the end have none. */
  readonly kind: RecordKind | undefined;
}

/** One way out of a branch. Where it leads is not kept: real traces go on elsewhere after an interrupt. */
interface Edge {
  readonly from: Node;
  readonly taken: number;
  readonly target: readonly [high: number, low: number];
  /** The other instructions between it and the next branch. */
  readonly following: number;
}

const UNCONDITIONAL_KINDS: Readonly<Record<string, RecordKind | undefined>> = { CALL: "call", RET: "return" };

const parseNumber = (text: string = ""): number | undefined => (/^\d{1,9}$/.test(text) ? Number(text) : undefined);

/** The 2016 championship's format: a graph of the branches, then the walk through it. */
export class Bt9Decoder extends LineDecoder {
  readonly format: string = "BT9";
  fields: readonly TraceField[] = FORMAT_FIELDS.BT9;
  private section: number = -1;
  private readonly nodes: Node[] = [];
  private readonly edges: Edge[] = [];
  private walked: number = 0;
  private sinceBranch: number = 0;
  private promised: number | undefined;

  override finish(rest: Uint8Array): void {
    super.finish(rest);
    this.line--;
    if (this.section !== ENDED) throw this.error("this BT9 trace is cut off: it has no EOF line", COPY_AGAIN);
  }

  protected plainLine(bytes: Uint8Array, start: number): number {
    if (this.section !== SEQUENCE) return -1;
    let [at, id] = [start, 0];
    for (let digit; (digit = bytes[at] - 48) >= 0 && digit <= 9; at++) id = 10 * id + digit;
    if (at === start || at - start > MOST_DIGITS || !isLineEnd(bytes[at])) return -1;
    this.walk(id);
    return at;
  }

  protected otherLine(line: string): void {
    const text = line.trim();
    const fields = text.toUpperCase().split(/\s+/);
    if (fields[0] === SECTIONS[this.section + 1]) {
      if (++this.section === ENDED) this.checkLength();
    } else if (this.section === ENDED)
      throw this.error(`${quote(text)} follows the EOF line`, "Keep one trace in a file.");
    else if (!this.readRecord(text, fields))
      throw this.error(`${quote(text)} does not belong under ${SECTIONS[Math.max(0, this.section)]}`, COPY_AGAIN);
  }

  /** False if the line is not of its section's form. */
  private readRecord(text: string, fields: readonly string[]): boolean {
    if (this.section === HEADER) return this.readSetting(text);
    if (this.section === NODES) return fields[0] === "NODE" && this.readNode(fields);
    if (this.section === EDGES) return fields[0] === "EDGE" && this.readEdge(fields);
    const id = this.section === SEQUENCE ? parseNumber(text) : undefined;
    if (id !== undefined) this.walk(id);
    return id !== undefined;
  }

  private readSetting(text: string): boolean {
    const [, key, count] = /^(\w+)\s*:\s*(\d+$)?/.exec(text.toLowerCase()) ?? [];
    if (count !== undefined && key === "total_instruction_count") this.instructions = Number(count);
    if (count !== undefined && key === "branch_instruction_count") this.promised = Number(count);
    return key !== undefined;
  }

  private readNode(fields: readonly string[]): boolean {
    const [id, address] = [parseNumber(fields[1]), parseAddress(fields[2] ?? "")];
    const [, type, conditionality] = /CLASS:\s*([A-Z]*)\S*\b(CND|UCD)\b/.exec(fields.join(" ")) ?? [];
    if (id === undefined || !address || fields.length < 6 || (fields.length > 6 && !conditionality)) return false;
    const kind = conditionality === "CND" ? "conditional" : (UNCONDITIONAL_KINDS[type] ?? "jump");
    if (this.nodes[id]) throw this.error(`node ${id} is defined twice`, COPY_AGAIN);
    this.nodes[id] = { high: address[0], low: address[1], kind: conditionality ? kind : undefined };
    return true;
  }

  private readEdge(fields: readonly string[]): boolean {
    const [id, source, destination] = fields.slice(1, 4).map(parseNumber);
    if (id === undefined || source === undefined || destination === undefined || !/^[TN]$/.test(fields[4]))
      return false;
    const missing = [source, destination].find((node) => !this.nodes[node]);
    if (missing !== undefined) throw this.error(`edge ${id} uses node ${missing}, which is not defined`, COPY_AGAIN);
    if (this.edges[id]) throw this.error(`edge ${id} is defined twice`, COPY_AGAIN);
    const [target, following] = [parseAddress(fields[5] ?? ""), parseNumber(fields[7])];
    const taken = Number(fields[4] === "T");
    const lacks = { targets: taken && !target, untakenTargets: !target && source > 0, counts: following === undefined };
    this.fields = this.fields.filter((field) => !lacks[field as keyof typeof lacks]);
    this.edges[id] = { from: this.nodes[source], taken, target: target ?? [0, 0], following: following ?? 0 };
    return true;
  }

  private walk(id: number): void {
    const edge = this.edges[id] as Edge | undefined;
    if (!edge) throw this.error(`edge ${id} is not defined`, COPY_AGAIN);
    const { from } = edge;
    this.walked++;
    if (from.kind === "conditional") this.add(from.high, from.low, edge.taken);
    if (this.kept) this.keepEdge(edge);
  }

  private keepEdge({ from: { high, low: pc, kind }, taken, target, following }: Edge): void {
    const instructions = this.sinceBranch + 1;
    if (kind) this.keep({ pc, kind, taken: taken === 1, target: target[1], instructions }, high, target[0]);
    this.sinceBranch = following;
  }

  /** The first edge is not a branch, so a header may leave it out of the count. */
  private checkLength(): void {
    if (this.promised === undefined || [0, 1].includes(this.walked - this.promised)) return;
    throw this.error(
      `this BT9 trace has ${withCommas(this.walked)} branches, but its header says ${withCommas(this.promised)}`,
      "Copy it again or, if it was cut on purpose, correct branch_instruction_count and total_instruction_count.",
    );
  }
}
