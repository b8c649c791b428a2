import { statSync } from "node:fs";
import { join } from "node:path";
import { inScratchFolder, latchwork, measure, ratioOf, type Target } from "./measure.js";

export function reportPages(): Target[] {
  return inScratchFolder((folder) =>
    ["bimode", "scalp-issuer", "harp-pipe"].flatMap((design) => {
      const page = join(folder, `${design}.html`);
      const [report, check] = measure(latchwork("report", design, "-o", page), latchwork("check", design));
      const { size } = statSync(page);
      return [
        ratioOf(`report ${design} / check`, report, check, 10),
        { name: `report ${design}: MB in the page`, value: size / 1e6, most: 10, detail: `${size} bytes` },
      ];
    }),
  );
}
