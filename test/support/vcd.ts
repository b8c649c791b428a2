import { readFileSync } from "node:fs";

/** A plain reading of a dump that shares nothing with the product: each variable's `[time, value]` changes. */
export function parseVcd(file) {
  const tokens = readFileSync(file, "utf8").split(/\s+/).filter(Boolean);
  const [scopes, byCode, variables] = [[], new Map(), {}];
  let [time, records] = [0, 0];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (/^\$(dump\w+|end)$/.test(token)) continue;
    if (token.startsWith("$")) {
      const words = tokens.slice(at + 1, (at = tokens.indexOf("$end", at + (token === "$var" ? 4 : 1))));
      if (token === "$scope") scopes.push(words[1]);
      if (token === "$upscope") scopes.pop();
      if (token !== "$var") continue;
      if (!byCode.has(words[2])) byCode.set(words[2], []);
      variables[[...scopes, words[3]].join(".")] = byCode.get(words[2]);
    } else if (token.startsWith("#")) time = Number(token.slice(1));
    else {
      const [value, code] = /^[brs]/i.test(token) ? [token.slice(1), tokens[++at]] : [token[0], token.slice(1)];
      byCode.get(code).push([time, value]);
      records++;
    }
  }
  return { variables, endTime: time, records };
}
