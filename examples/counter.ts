import { defineModule, input, output, register, when } from "latchwork";

export const Counter = <W extends number>(width: W) =>
  defineModule("Counter", { enable: input(1), count: output(width) }, (io) => {
    const value = register("value", width, { reset: 0 });
    when(io.enable, () => value.assign(value.add(1)));
    io.count.assign(value);
  });

export default Counter(8);
