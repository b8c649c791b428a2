import type { NetlistBuilder } from "../../../netlist/builder.js";
import { LatchworkError, type SourceLocation } from "../../../netlist/errors.js";
import { Gates } from "../../../netlist/gates.js";
import type { Logic, Net } from "../../../netlist/logic.js";
import type { ClockWaveform, ControlRole, HandshakeMark } from "../../../netlist/netlist.js";
import type { Importer } from "../../importer.js";
import type { MemoryDraft } from "./memory-draft.js";
import type { VerilogModule } from "./outline.js";
import type { Expression } from "./parse-expression.js";
import { Cursor, type TokenList } from "./tokens.js";

interface VerilogFile {
  readonly importer: Importer;
  readonly tokens: TokenList;
  readonly modules: ReadonlyMap<string, VerilogModule>;
  readonly primitives: ReadonlySet<string>;
}

export type Direction = "input" | "output" | "inout";

/** A net or a reg. */
export interface Variable {
  nets: readonly Net[];
  readonly offset?: number;
  readonly ascending?: boolean;
  readonly source: SourceLocation;
  signed: boolean;
  direction?: Direction;
  /** A port may be declared once for its direction and once for its type. */
  type?: string;
  control?: ControlRole;
  waveform?: ClockWaveform;
  handshake?: HandshakeMark;
  isFeedback?: boolean;
}

/** The names in one instance of a module. */
export class ModuleScope {
  readonly builder: NetlistBuilder;
  readonly variables: Map<string, Variable> = new Map();
  readonly memories: Map<string, MemoryDraft> = new Map();
  /** Parameters, and integers that count the loops of `initial` blocks, each as an expression with no names in it. */
  readonly constants: Map<string, Expression> = new Map();
  /** Their elements are variables with names such as `w[0]`. */
  readonly wireArrays: Set<string> = new Set();
  readonly integers: Set<string> = new Set();
  /** The values that regs start with, and the regs that an always block assigns. */
  readonly initial: Map<Net, Logic> = new Map();
  readonly assignedRegs: Set<Net> = new Set();
  readonly inverses: Map<Net, Net> = new Map();

  constructor(
    readonly file: VerilogFile,
    readonly module: VerilogModule,
    readonly scope: number,
    readonly depth: number,
  ) {
    this.builder = file.importer.builder;
  }

  cursorAt(position: number): Cursor {
    return new Cursor(this.file.tokens, position, this.file.importer.builder.scopes[0].moduleName);
  }

  gates(source: SourceLocation): Gates {
    return new Gates(this.builder, { scope: this.scope, source }, this.inverses);
  }

  behavioural(what: string, source: SourceLocation): LatchworkError {
    return this.cursorAt(0).behavioural(what, source);
  }

  /** A name that is used without a declaration is a one-bit wire. */
  variable(name: string, source: SourceLocation): Variable {
    let variable = this.variables.get(name);
    if (variable) return variable;
    if (this.memories.has(name) || this.wireArrays.has(name))
      throw new LatchworkError(`"${name}" is an array, so it needs an index`, undefined, source);
    if (this.integers.has(name)) throw this.behavioural(`the integer "${name}"`, source);
    if (!this.module.settings.allowsImplicitNets)
      throw new LatchworkError(`"${name}" is not declared`, "Declare it with wire.", source);
    this.variables.set(name, (variable = { nets: [this.builder.addNet()], signed: false, type: "wire", source }));
    return variable;
  }
}
