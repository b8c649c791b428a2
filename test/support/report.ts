import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";

/** What a page holds. */
export const dataOf = (file) =>
  JSON.parse(gunzipSync(Buffer.from(/id="data">([^<]*)</.exec(readFileSync(file, "utf8"))[1], "base64")));

/** Names that would be markup, a model that is wrong in cycle 30, and an assertion that fails in cycle 20. */
export const AWKWARD = `import { assertThat, defineModule, input, instance, output, register } from "latchwork";
const Inner = defineModule("<i>", { "a&b": input(8), "</script>": output(8) }, (io) => {
  const count = register("<b>", 8, { reset: 0 });
  count.assign(count.add(io["a&b"])); // </script><img src=x>
  io["</script>"].assign(count);
});
export default defineModule("</title><u>", { step: input(8), total: output(8) }, (io) => {
  io.total.assign(instance("<em>", Inner, { "a&b": io.step })["</script>"]);
  assertThat(io.total.ne(140), "<s>too much</s>");
});
export const stimulus = Array(40).fill({ step: 7 });
export const model = () => {
  let cycle = 0;
  return () => ({ total: cycle === 30 ? (cycle++, 0) : (7 * cycle++) % 256 });
};`;
