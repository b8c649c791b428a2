import type { EnumValue } from "./aggregates.js";
import { designError } from "./caller.js";
import { switchOn } from "./control.js";
import { register } from "./registers.js";
import { enumeration } from "./shape.js";

/**
 * A state register and the switch on it. Each function says what happens in its state, and calls `goto` to choose the
 * next one. Reset goes to the first state.
 */
export function stateMachine<State extends string>(
  name: string,
  states: Readonly<Record<State, (goto: (next: NoInfer<State>) => void) => void>>,
): EnumValue<State> {
  const names: string[] = Object.keys(states);
  const numeral = names.find((each) => /^\d+$/.test(each));
  if (numeral !== undefined)
    throw designError(
      `a state cannot be called "${numeral}": JavaScript would move it to the front`,
      `Call it "S${numeral}".`,
    );
  const state = register(name, enumeration(names), { reset: names[0] });
  const cases = switchOn(state);
  for (const each of names) cases.case(each, () => states[each as State]((next) => state.assign(next)));
  return state;
}
