import { caller } from "../dsl/caller.js";
import { formatProblem } from "../netlist/errors.js";
import { suggestNames } from "../netlist/spelling.js";

/**
 * Inputs that add to `notes` when a model reads a name that is none of `names`. One model may serve circuits with and without
 * an input, so the notes are shown only with a failure. They are slow, so only a first step gets them.
 */
export function noteStrayReads(inputs: object, names: readonly string[], notes: string[]): object {
  // As a prototype it meets only the names that are missing, and the inputs can still be cloned.
  const fallback = new Proxy(
    {},
    {
      get(target: object, key: string | symbol): unknown {
        if (typeof key === "symbol" || key in target || names.includes(key) || key === "toJSON")
          return Reflect.get(target, key);
        const note = formatProblem(
          `the model reads "${key}", which is not a data input`,
          suggestNames(key, names, "inputs"),
          caller(),
        );
        if (!notes.includes(note)) notes.push(note);
        return undefined;
      },
    },
  );
  return Object.assign(Object.create(fallback) as object, inputs);
}
