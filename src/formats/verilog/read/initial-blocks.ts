// `initial` blocks that only give regs and memories their values at power-up.
import { LatchworkError } from "../../../netlist/errors.js";
import { readHexImage } from "../../memory-image.js";
import { closedConstant, constantNumber } from "./constants.js";
import { Evaluator } from "./evaluator.js";
import type { ModuleScope } from "./module-scope.js";
import { type Expression, integerLiteral } from "./parse-expression.js";
import type { Assignment, Statement } from "./parse-statement.js";
import { findNamedFile } from "./preprocessor.js";

/** The work of one statement, in the steps of which the limit allows 400 million. */
const STATEMENT_WORK = 40;

function assign(scope: ModuleScope, { target, value, delay, source }: Assignment): void {
  if (delay) throw scope.behavioural("a delay in an initial block", source);
  if (target.kind === "name" && scope.integers.has(target.name)) {
    return void scope.constants.set(target.name, {
      ...integerLiteral(BigInt(constantNumber(scope, value, "an integer"))),
      source,
    });
  }
  const evaluator = new Evaluator(scope, source);
  const bitsOf = (width: number): readonly number[] => evaluator.value(closedConstant(scope, value, width));
  const memory = evaluator.memoryOf(target);
  if (memory && target.kind === "select")
    return memory.setWord(constantNumber(scope, target.first, "an address"), bitsOf(memory.width), source);
  const nets = evaluator.target(target);
  bitsOf(nets.length).forEach((bit, index) => scope.initial.set(nets[index], bit));
}

function readImage(scope: ModuleScope, call: Expression): void {
  const [file, target, ...bounds] = call.kind === "call" && /^\$readmem[hb]$/.test(call.name) ? call.values : [];
  const memory = target?.kind === "name" ? scope.memories.get(target.name) : undefined;
  const name = file && closedConstant(scope, file);
  if (call.kind !== "call" || !memory || name.kind !== "string")
    throw scope.behavioural("a system task other than $readmemh or $readmemb", call.source);
  const path = findNamedFile(name.text, call.source.file);
  if (path === undefined)
    throw new LatchworkError(
      `cannot find "${name.text}"`,
      "Put it beside this file, or in the working folder.",
      call.source,
    );
  const [start, end] = bounds.map((bound) => constantNumber(scope, bound, "an address"));
  const shape = {
    width: memory.width,
    depth: memory.depth,
    binary: call.name === "$readmemb",
    start,
    end,
  };
  scope.file.importer.spend(100 * STATEMENT_WORK + memory.width * memory.depth, call.source);
  for (const { address, bits } of readHexImage(path, shape)) memory.setWord(address, bits, call.source);
}

export function runInitial(scope: ModuleScope, statement: Statement): void {
  scope.file.importer.spend(STATEMENT_WORK, statement.source);
  switch (statement.kind) {
    case "assign":
      return assign(scope, statement);
    case "block":
      return statement.body.forEach((inner) => runInitial(scope, inner));
    case "task":
      return readImage(scope, statement.call);
    case "if": {
      const branch =
        constantNumber(scope, statement.condition, "a condition") === 0 ? statement.otherwise : statement.then;
      return branch && runInitial(scope, branch);
    }
    case "for": {
      // No loop that only fills in values needs more turns than there are words and bits to fill.
      let turnsLeft = [...scope.memories.values()].reduce((sum, { depth }) => sum + depth, 65_536);
      for (
        assign(scope, statement.start);
        constantNumber(scope, statement.condition, "a loop's condition") !== 0;
        assign(scope, statement.step)
      ) {
        if (turnsLeft-- === 0) throw new LatchworkError("this loop does not seem to end", undefined, statement.source);
        runInitial(scope, statement.body);
      }
    }
  }
}
