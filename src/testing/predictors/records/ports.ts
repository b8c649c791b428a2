import type { EnumValue } from "../../../dsl/aggregates.js";
import type { Bit, UInt } from "../../../dsl/bits.js";
import { checkChoice, checkOptions } from "../../../dsl/caller.js";
import { input, type Module, output, type Port, type Ports } from "../../../dsl/module.js";
import { enumeration } from "../../../dsl/shape.js";
import { RECORD_KINDS, type RecordKind, REGISTER_BITS } from "../../../formats/trace/records.js";
import { LatchworkError } from "../../../netlist/errors.js";

type Flag = "valid" | "taken" | "readsA" | "readsB" | "writes" | "lowResolved";
type Word = "pc" | "target" | "registerA" | "registerB" | "destination" | "constant" | "valueA" | "valueB" | "result";

type EveryPort = { readonly [Name in Flag]: Port<"input", Bit> } & { readonly [Name in Word]: Port<"input", UInt> } & {
  readonly kind: Port<"input", EnumValue<RecordKind>>;
  readonly condition: Port<"input", UInt<4>>;
} & {
  readonly [Name in "prediction" | "lowConfidence" | "reversed" | "gated" | "hasValue" | "skipped"]: Port<
    "output",
    Bit
  >;
} & { readonly [Name in "predictedTarget" | "predictedValue"]: Port<"output", UInt> };

/** The ports that a record predictor may have. */
export type RecordPortName = keyof EveryPort;
/** What `recordPorts` makes: `valid` and the named ports. */
export type RecordPorts<Name extends RecordPortName> = Pick<EveryPort, Name | "valid">;

/** The widths of a record predictor's ports. A narrower port gets the low bits. */
export interface RecordWidths {
  /** Of `pc`. The default is 32. */
  readonly pc?: number;
  /** Of the operands, the result and the predicted value. The default is 32. */
  readonly value?: number;
  /** Of register numbers. The default is 7. */
  readonly register?: number;
}

function everyPort({ pc = 32, value = 32, register = REGISTER_BITS }: RecordWidths): EveryPort {
  return {
    ...{ valid: input(1), pc: input(pc), kind: input(enumeration(RECORD_KINDS)), target: input(32) },
    ...{ condition: input(4), readsA: input(1), registerA: input(register), readsB: input(1) },
    ...{ registerB: input(register), constant: input(value), writes: input(1), destination: input(register) },
    ...{ taken: input(1), valueA: input(value), valueB: input(value), result: input(value), lowResolved: input(1) },
    ...{ prediction: output(1), predictedTarget: output(32), lowConfidence: output(1), reversed: output(1) },
    ...{ gated: output(1), hasValue: output(1), predictedValue: output(value), skipped: output(1) },
  };
}

/**
 * One record a cycle, through `valid` and the named ports. The outputs follow the decoded instruction at once, and if `valid`
 * is high the clock edge trains on the rest.
 */
export function recordPorts<const Name extends RecordPortName>(
  names: readonly Name[],
  widths: RecordWidths = {},
): RecordPorts<Name> {
  checkOptions(widths, ["pc", "value", "register"]);
  const every = everyPort(widths);
  for (const name of names) checkChoice("a record's port", name, Object.keys(every));
  return Object.fromEntries((["valid", ...names] as const).map((name) => [name, every[name]])) as RecordPorts<Name>;
}

/** A circuit's ports, each with the mask of its bits. */
export interface PortMasks {
  readonly inputs: ReadonlyMap<string, number>;
  readonly outputs: ReadonlyMap<string, number>;
}

/** Checks that the circuit has the `required` ports, and no input that a trace cannot fill. */
export function portMasksOf(circuit: Module, required: readonly string[]): PortMasks {
  const known: Ports = everyPort({});
  const refuse = (name: string, cause: string): never => {
    throw new LatchworkError(
      `${circuit.name} does not have a record predictor's ports: "${name}" ${cause}`,
      "Make them with recordPorts(names, widths).",
      circuit.source,
    );
  };
  for (const name of ["valid", ...required]) if (!(name in circuit.ports)) refuse(name, "is missing");
  const [inputs, outputs] = [new Map<string, number>(), new Map<string, number>()];
  for (const [name, { direction, layout }] of Object.entries(circuit.ports)) {
    if (direction === "control") continue;
    if (direction !== (Object.hasOwn(known, name) ? known[name].direction : "output"))
      refuse(name, "is not one, or points the wrong way");
    if (layout.width > 32) refuse(name, "has over 32 bits");
    (direction === "input" ? inputs : outputs).set(name, 2 ** layout.width - 1);
  }
  return { inputs, outputs };
}
