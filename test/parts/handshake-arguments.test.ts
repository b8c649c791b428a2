import { elaborate } from "latchwork";
import { compute, discard, fifo, initialToken, iterate, join, latchStage, merge, strobe } from "latchwork/parts";
import "latchwork/vitest";
import { expect, test } from "vitest";
import { inLine } from "../support/handshakes.js";
import { errorFrom, sourceLine } from "../support/helpers.js";

test("compute takes a function of the token's data, which gives a signal or fields", () => {
  const Halves = inLine("Halves", 8, (from) => {
    const halves = compute("halves", from, (byte) => ({ high: byte.slice(7, 4), low: byte.slice(3, 0) }));
    return compute("sum", halves, ({ high, low }) => high.addWide(low).extend(8), { margin: 40 });
  });
  expect(Halves).toMatchModel(() => (tokens) => ({ out: tokens.in / 16n + (tokens.in % 16n) }), { cycles: 20 });
  expect(Halves).toMeetTiming({ spread: 30 });
});

const same = (data) => data;
const never = (data) => data.eq(0);

test.each([
  [(x) => initialToken("i", x), /"i" needs the first token's value, since "in" carries data/],
  [(x) => initialToken("i", x, 16), /the first token of "i".*16|16.*the first token of "i"/],
  [(x) => initialToken("i", compute("bare", x), 1), /cannot have a value, since "bare" carries no data/],
  [(x) => latchStage(x), /needs a name, not the channel "in"\n.*name comes first/],
  [(x) => fifo(x, { depth: 2 }), /needs a name, not the channel "in"/],
  [(x) => merge([x]), /needs a name, not an array/],
  [(x) => join({ x }), /needs a name, not an object/],
  [(x) => discard("d", x), /discard\(\) takes no name/],
  [(x) => strobe("s", x), /strobe\(\) takes no name/],
  [(x) => compute("c", x, x), /the data of "c" needs a signal, not .*channel.*\n.*\.data/],
  [(x) => compute("c", x, { a: x.data, b: 0 }), /the field "b" of "c" needs a signal.*\n.*constant\(width, 0\)/],
  [(x) => compute("c", x, () => 5), /the data of "c" needs a signal.*\n.*constant\(width, 5\)/],
  [(x) => compute("c", x, () => undefined), /the function of "c" returns nothing/],
  [(x) => iterate("i", x), /"i" needs a function of the data for until/],
  [(x) => iterate("i", x, { until: never, step: x.data }), /"i" needs a function of the data for step/],
  [(x) => iterate("i", x, { until: same, step: same }), /until of "i" needs 1 bit/],
  [(x) => iterate("i", x, { until: never, step: never }), /the step of "i" needs 4 bits/],
  [(x) => iterate("i", compute("bare", x), { until: never, step: same }), /"bare" carries no data/],
])("a part that is called wrongly says how, at the line of the call (%#)", (body, message) => {
  const error = errorFrom(() => elaborate(inLine("Wrong", 4, body)));
  expect(error.message).toMatch(message);
  expect(sourceLine(error.location)).toContain(message.source);
});
