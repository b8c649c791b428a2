import type { Random } from "latchwork";
import { shuffled } from "../shared/stimulus/shuffled.js";
import type { Group, IssuerStep } from "./model.js";
import { type IssuerParameters, type Unit, UNITS } from "./parameters.js";

export type GroupExtras = {
  /** The columns whose chunks claim an immediate. */
  readonly immediates?: readonly number[];
  /** The columns whose chunks are branch targets. */
  readonly targets?: readonly number[];
  readonly address?: number;
};

type Form = { readonly immediate: boolean; readonly taken?: bigint };

/** One chunk of the program. A branch's outcome goes with the last of its chunks, since that is when it issues. */
type Slot = { readonly chunk: bigint; readonly claims?: boolean; readonly target?: boolean; readonly taken?: bigint };

const LAYERS: number = 3;
const ALONE: Form = { immediate: false };
const WITH_IMMEDIATE: Form = { immediate: true };
const FORMS: Readonly<Record<Unit, readonly Form[]>> = {
  alu: [ALONE, WITH_IMMEDIATE],
  memory: [ALONE, WITH_IMMEDIATE],
  move: [ALONE],
  branch: [0n, 1n].flatMap((taken) => [ALONE, WITH_IMMEDIATE].map((form) => ({ ...form, taken }))),
  registers: [ALONE],
};

function checkColumns(name: string, listed: readonly number[], columns: number): void {
  const stray = listed.find((column) => !Number.isInteger(column) || column < 0 || column >= columns);
  if (stray !== undefined) throw new Error(`${name} lists column ${stray}, but the columns are 0 to ${columns - 1}`);
}

function encodeControl(owners: readonly number[], columns: number): bigint {
  // The weights of two neighbours add up to the next one's, so such a pair would be read as another pattern.
  const crowded = owners.find((column) => owners.includes(column + 1));
  if (crowded !== undefined) throw new Error(`columns ${crowded} and ${crowded + 1} cannot both claim an immediate`);
  let [control, weight, nextWeight] = [0n, 1n, 2n];
  for (let column = 0; column < columns; column++) {
    if (owners.includes(column)) control += weight;
    [weight, nextWeight] = [nextWeight, weight + nextWeight];
  }
  return control;
}

/** A group with these chunks. With `extras`, even empty ones, it also has the three fields of the full variant. */
export function groupOf(chunks: readonly bigint[], extras?: GroupExtras): Group {
  const fields = Object.fromEntries(chunks.map((chunk, column) => [`chunks_${column}`, chunk]));
  if (extras === undefined) return fields;
  const { immediates = [], targets = [], address = 0 } = extras;
  checkColumns("immediates", immediates, chunks.length);
  checkColumns("targets", targets, chunks.length);
  return {
    ...fields,
    immediates: encodeControl(immediates, chunks.length),
    targets: targets.reduce((marks, column) => marks | (1n << BigInt(column)), 0n),
    address: BigInt(address),
  };
}

/** A unit for each column of a group: evenly spread, dwelling on one unit, or uniform. */
function planUnits(columns: number, random: Random): Unit[] {
  const order = shuffled(random, UNITS);
  const spread = (column: number): Unit => order[column % order.length];
  const dwelling = (): Unit => (random.chance(0.9) ? order[0] : random.pick(UNITS));
  const uniform = (): Unit => random.pick(UNITS);
  const unitAt = random.pick([spread, spread, dwelling, uniform, uniform]);
  return Array.from({ length: columns }, (_, column) => unitAt(column));
}

function chunkFor(unit: Unit, chunkBits: number, random: Random): bigint {
  const code = UNITS.indexOf(unit) + (unit === "registers" ? random.below(4) : 0);
  return (BigInt(code) << BigInt(chunkBits - 3)) | random.bits(chunkBits - 3);
}

/** Lays out a program for the full variant an instruction at a time, and cuts it into groups. */
class Program {
  /** The chunks not yet handed out, from the start of a group. */
  private readonly slots: Slot[] = [];
  private readonly decks: Map<string, Form[]> = new Map();
  private atTarget: boolean = false;

  constructor(
    private readonly parameters: IssuerParameters,
    private readonly random: Random,
  ) {}

  nextStep(layer: number): IssuerStep {
    const { columns, addressBits } = this.parameters;
    const plan = planUnits(columns, this.random);
    while (this.slots.length < columns) {
      const column = this.slots.length;
      // A target that is itself a branch has a path of its own in the branch controller, and would be rare by chance.
      const unit = this.atTarget && this.random.chance(0.2) ? "branch" : plan[column];
      this.addInstruction(unit, this.dealForm(unit, layer, column));
    }
    const slots = this.slots.splice(0, columns);
    const chunks = slots.map(({ chunk }) => chunk);
    return {
      groups: groupOf(chunks, {
        immediates: slots.flatMap(({ claims }, column) => (claims ? [column] : [])),
        targets: slots.flatMap(({ target }, column) => (target ? [column] : [])),
        address: Number(this.random.bits(addressBits)),
      }),
      taken: slots.flatMap(({ taken }) => taken ?? []),
    };
  }

  /** Each cell has gates of its own for each form, so it is dealt all of them before any comes again. */
  private dealForm(unit: Unit, layer: number, column: number): Form {
    const cell = `${unit} ${layer} ${column}`;
    const deck = this.decks.get(cell) ?? [];
    const [form, ...rest] = deck.length > 0 ? deck : shuffled(this.random, FORMS[unit]);
    this.decks.set(cell, rest);
    return form;
  }

  private addInstruction(unit: Unit, { immediate, taken }: Form): void {
    const { chunkBits } = this.parameters;
    const first = { chunk: chunkFor(unit, chunkBits, this.random), target: this.atTarget };
    if (immediate) this.slots.push({ ...first, claims: true }, { chunk: this.random.bits(chunkBits), taken });
    else this.slots.push({ ...first, taken });
    this.atTarget = taken === 1n;
    if (this.atTarget) this.addDeletedChunks();
  }

  private addDeletedChunks(): void {
    const { columns, chunkBits } = this.parameters;
    const count = this.random.chance(0.05) ? columns + this.random.below(3 * columns) : this.random.below(4);
    for (let left = count; left > 0; left--) {
      const column = this.slots.length % columns;
      const followsClaim = column > 0 && this.slots[this.slots.length - 1].claims;
      const precedesTargetInGroup = left === 1 && column < columns - 1;
      const claims = !followsClaim && !precedesTargetInGroup && this.random.chance(0.5);
      this.slots.push({ chunk: this.random.bits(chunkBits), claims });
    }
  }
}

/** Endless legal input, a group a step, of which any prefix is legal too. */
export function* issuerStimulus(parameters: IssuerParameters, random: Random): Generator<IssuerStep, never> {
  const { variant, columns, chunkBits } = parameters;
  if (variant === "full") {
    const program = new Program(parameters, random);
    for (let layer = 0; ; layer = (layer + 1) % LAYERS) yield program.nextStep(layer);
  }
  for (;;) yield { groups: groupOf(planUnits(columns, random).map((unit) => chunkFor(unit, chunkBits, random))) };
}
