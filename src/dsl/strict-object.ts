import { suggestNames } from "../netlist/spelling.js";
import { designError } from "./caller.js";

/** Properties that the runtime and test tools ask any object for. */
const PROBED = /^(then|toJSON|asymmetricMatch|nodeType|\$\$.*|@@.*|__.*)$/;

/** Makes a misspelt name, or `=` in place of `.assign()`, an error even where no type checker runs. */
export function strictObject<T extends object>(object: T, owner: string, noun: string): T {
  return new Proxy(object, {
    get(target: T, key: string | symbol, receiver: unknown): unknown {
      if (typeof key === "symbol" || key in target || PROBED.test(key)) return Reflect.get(target, key, receiver);
      throw designError(`${owner} has no ${noun} "${key}"`, suggestNames(key, Object.keys(target), `${noun}s`));
    },
    set(_target: T, key: string | symbol): never {
      throw designError(
        `= cannot drive the ${noun} "${String(key)}" of ${owner}`,
        `Write .${String(key)}.assign(value).`,
      );
    },
  });
}
