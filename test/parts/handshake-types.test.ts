import { expect, test } from "vitest";
import { typeErrors, userProject } from "../support/project.js";

const SOURCE = `
import { channelInput, defineModule, type Channel, type UInt } from "latchwork";
import { compute, fork, iterate, selectOutput, sequence, shareBuses } from "latchwork/parts";
export const Uses = (count: number) =>
  defineModule("Uses", { x: channelInput(4) }, ({ x }) => {
    const [a, b] = fork("two", x);
    const [, , c] = selectOutput("three", a, a.data.slice(1, 0), 3);
    const [d, e] = sequence("turns", b, 2, { overlap: true });
    const [, bus] = shareBuses("buses", [c, d]);
    const wide: Channel<UInt<5>> = compute("wide", bus, (data) => data.addWide(e.data));
    const fields = compute("fields", wide, (data) => ({ top: data.bit(4), data }));
    iterate("loop", fields, { until: ({ top }) => top, step: ({ data }) => ({ top: 1, data: data.add(1) }) });
    const lists: Channel<UInt<4>>[][] = [fork("some", x, count), fork("many", x, 1000)];
    const [, , third] = fork("two", x, 2); // wrong
    fork("some", x, count)[0].data; // wrong
    const narrow: Channel<UInt<4>> = compute("wide", x, (data) => data.addWide(data)); // wrong
    iterate("loop", x, { until: (data) => data.any(), step: (data) => data.addWide(data) }); // wrong
  });
`;

test("a literal count gives a tuple, and a function of a token's data has its type", () => {
  const errors = typeErrors(userProject({ "uses.ts": SOURCE }), ["uses.ts"], { noUncheckedIndexedAccess: true });
  expect(errors.map(({ line }) => line)).toEqual(SOURCE.match(/\S.*\/\/ wrong/g));
});
