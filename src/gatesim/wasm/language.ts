// A small language for WebAssembly that is written by hand. Every value is a 32-bit integer.
import { ByteWriter, type ModuleWriter, NO_RESULT, Opcode, Simd } from "./binary.js";

/** Writes an expression or a statement. A number stands for itself, and a list for each of its members in turn. */
export type Code = number | readonly Code[] | ((out: ByteWriter) => unknown);

export interface Variable {
  (out: ByteWriter): unknown;
  set(value: Code): Code;
}

function write(out: ByteWriter, code: Code): void {
  if (typeof code === "number") out.constant(code);
  else if (typeof code === "function") code(out);
  else for (const part of code) write(out, part);
}

const operator =
  (opcode: number) =>
  (first: Code, ...others: Code[]): Code => [first, others.map((other) => [other, (out) => out.byte(opcode)])];

export const add = operator(Opcode.add);
export const subtract = operator(Opcode.subtract);
export const and = operator(Opcode.and);
export const or = operator(Opcode.or);
export const xor = operator(Opcode.xor);
export const shiftLeft = operator(Opcode.shiftLeft);
export const shiftRight = operator(Opcode.shiftRight);
export const equal = operator(Opcode.equal);
export const differ = operator(Opcode.notEqual);
export const below = operator(Opcode.below);

export const lowestBit = (value: Code): Code => [value, (out) => out.byte(Opcode.trailingZeros)];
export const select = (condition: Code, ifTrue: Code, ifFalse: Code): Code => [
  [ifTrue, ifFalse, condition],
  (out) => out.byte(Opcode.select),
];

const access =
  (opcode: number) =>
  (address: Code, offset: number, value: Code = []): Code => [address, value, (out) => out.access(opcode, offset)];

/** Each takes an address and a fixed offset from it; a store then takes its value. */
export const word = access(Opcode.load);
export const byte = access(Opcode.loadByte);
export const setWord = access(Opcode.store);
export const setByte = access(Opcode.storeByte);

export function copySixteenBytes(to: Code, from: Code): Code {
  return [to, from, (out) => out.simdAccess(Simd.load, 0).simdAccess(Simd.store, 0)];
}

/** A word at a fixed address. */
export function fixed(address: number): Variable {
  const read = (out: ByteWriter): void => write(out, word(0, address));
  return Object.assign(read, { set: (value: Code) => setWord(0, address, value) });
}

export const increase = (variable: Variable, amount: Code): Code => variable.set(add(variable, amount));

export function when(condition: Code, then: Code, otherwise?: Code): Code {
  return [
    [condition, (out) => out.op(Opcode.if, NO_RESULT), then],
    otherwise === undefined ? [] : [(out) => out.byte(Opcode.else), otherwise],
    (out) => out.byte(Opcode.end),
  ];
}

export function repeatWhile(condition: Code, ...body: Code[]): Code {
  return when(condition, [
    [(out) => out.op(Opcode.loop, NO_RESULT), body, condition],
    (out) => out.op(Opcode.branchIf, 0).byte(Opcode.end),
  ]);
}

export const leave = (result: Code = []): Code => [result, (out) => out.byte(Opcode.return)];

export type Callable = (...parameters: Code[]) => Code;

const callable =
  (index: number): Callable =>
  (...parameters) => [parameters, (out) => out.op(Opcode.call, index)];

export const imported = (module: ModuleWriter, name: string, parameters: number): Callable =>
  callable(module.importFunction(name, parameters));

/**
 * Adds and exports a function. `body` takes the parameters, and then any locals that it wants, from an endless supply
 * of variables. If it gives a result, that is its last expression.
 */
export function define(
  module: ModuleWriter,
  name: string,
  { parameters = 0, results = 0 }: { parameters?: number; results?: 0 | 1 },
  body: (variables: Iterable<Variable>) => Code,
): Callable {
  let count = 0;
  const nextVariable = (): IteratorResult<Variable> => {
    const index = count++;
    const set = (value: Code): Code => [value, (out) => out.op(Opcode.localSet, index)];
    return { value: Object.assign((out: ByteWriter) => out.local(index), { set }) };
  };
  const code = new ByteWriter();
  write(code, body({ [Symbol.iterator]: () => ({ next: nextVariable }) }));
  const locals = Math.max(0, count - parameters);
  return callable(module.addFunction({ name, parameters, results, locals }, code));
}
