import type { IssuerParameters, Unit } from "./parameters.js";

/** `chunks_0`, `chunks_1` and so on and, in the full variant, `immediates`, `targets` and `address`. */
export type Group = Readonly<Record<string, bigint>>;

export type IssuerStep = {
  readonly groups: Group;
  /** The outcome, 1n or 0n, of each branch that this group lets issue, in order. */
  readonly taken?: readonly bigint[];
};

export type Token = Readonly<Record<string, bigint>>;

/** Each unit's tokens in order. A unit that gets none has no key. */
export type Issued = Partial<Record<Unit, Token[]>>;

type Instruction = { readonly unit: Unit; readonly chunk: bigint; readonly address: bigint; readonly column: number };

/** What each column adds to the control field. The weight after the last column's is the first illegal value. */
const WEIGHTS: readonly bigint[] = [1n, 2n, 3n, 5n, 8n, 13n, 21n, 34n, 55n];
const UNIT_OF_LOW_CODE: readonly Unit[] = ["alu", "memory", "move", "branch"];

function unitOf(chunk: bigint, chunkBits: number): Unit {
  return UNIT_OF_LOW_CODE[Number(chunk >> BigInt(chunkBits - 3))] ?? "registers";
}

function takesImmediate(unit: Unit): boolean {
  return unit !== "move" && unit !== "registers";
}

function decodeControl(control: bigint, columns: number): boolean[] {
  const claims = new Array<boolean>(columns);
  let rest = control;
  for (let column = columns - 1; column >= 0; column--) {
    claims[column] = rest >= WEIGHTS[column];
    if (claims[column]) rest -= WEIGHTS[column];
  }
  return claims;
}

function tokenOf({ unit, chunk, address, column }: Instruction, immediate: bigint | undefined): Token {
  if (!takesImmediate(unit)) return { chunk };
  const token = { chunk, hasImmediate: immediate === undefined ? 0n : 1n, immediate: immediate ?? 0n };
  return unit === "branch" ? { ...token, address, column: BigInt(column) } : token;
}

/** Reads the chunks one by one in program order, since order within a unit is all that the issuer promises. */
class Issuer {
  private groupNumber: number = 0;
  private deleting: boolean = false;
  /** The instruction whose immediate is the next chunk, which may lie in the next group. */
  private owner: Instruction | undefined;

  constructor(private readonly parameters: IssuerParameters) {}

  step({ groups: group, taken = [] }: IssuerStep): Issued {
    const { variant, columns, chunkBits } = this.parameters;
    const chunks = Array.from({ length: columns }, (_, column) =>
      this.field(group, `chunks_${column}`, 1n << BigInt(chunkBits)),
    );
    const issued: Issued = {};
    if (variant === "full") this.issueFull(group, chunks, taken, issued);
    else for (const chunk of chunks) (issued[unitOf(chunk, chunkBits)] ??= []).push({ chunk });

    const used = variant === "full" ? (issued.branch?.length ?? 0) : 0;
    if (taken.length > used) this.refuse(`too many branch outcomes: ${taken.length} given and ${used} used`);
    this.groupNumber++;
    return issued;
  }

  private issueFull(group: Group, chunks: readonly bigint[], taken: readonly bigint[], issued: Issued): void {
    const { columns, chunkBits, addressBits } = this.parameters;
    const claims = decodeControl(this.field(group, "immediates", WEIGHTS[columns], "the control field"), columns);
    const targets = this.field(group, "targets", 1n << BigInt(columns));
    const address = this.field(group, "address", 1n << BigInt(addressBits));

    const issue = (instruction: Instruction, immediate?: bigint): void => {
      const tokens = (issued[instruction.unit] ??= []);
      if (instruction.unit === "branch") this.deleting = this.isTaken(taken, tokens.length);
      tokens.push(tokenOf(instruction, immediate));
    };

    for (const [column, chunk] of chunks.entries()) {
      const isTarget = ((targets >> BigInt(column)) & 1n) === 1n;
      if (isTarget && !this.deleting) this.refuse(`chunk ${column} is marked as a target outside deletion`);
      if (this.deleting && !isTarget) continue;
      this.deleting = false;

      if (this.owner !== undefined) {
        if (claims[column]) this.refuse(`chunk ${column} is an immediate, but claims an immediate itself`);
        issue(this.owner, chunk);
        this.owner = undefined;
        continue;
      }
      const instruction = { unit: unitOf(chunk, chunkBits), chunk, address, column };
      if (!claims[column]) issue(instruction);
      else if (takesImmediate(instruction.unit)) this.owner = instruction;
      else this.refuse(`chunk ${column} claims an immediate, but the ${instruction.unit} unit takes none`);
    }
  }

  private isTaken(taken: readonly bigint[], index: number): boolean {
    if (index >= taken.length)
      this.refuse(`too few branch outcomes: ${taken.length} given and at least ${index + 1} needed`);
    const outcome = taken[index];
    if (outcome !== 0n && outcome !== 1n) this.refuse(`a branch outcome must be 0n or 1n, not ${outcome}`);
    return outcome === 1n;
  }

  private field(group: Group, name: string, limit: bigint, description: string = name): bigint {
    const value = group[name];
    if (typeof value !== "bigint") this.refuse(`${name} is missing or is not a bigint`);
    if (value < 0n || value >= limit) this.refuse(`${description} must be from 0 to ${limit - 1n}, not ${value}`);
    return value;
  }

  private refuse(cause: string): never {
    throw new Error(`group ${this.groupNumber}: ${cause}`);
  }
}

/** Each call of the result starts a fresh issuer, as a function from one group to the tokens that it lets issue. */
export function issuerModel(parameters: IssuerParameters): () => (step: IssuerStep) => Issued {
  return () => {
    const issuer = new Issuer(parameters);
    return (step) => issuer.step(step);
  };
}
