import { definePredictor } from "latchwork";
import { bimode } from "latchwork/designs";

/** Bi-mode as the Bimode-Plus paper sizes it, with a choice table as large as one bank. */
export default definePredictor({
  name: "even-bimode",
  parameters: bimode.parameters,
  model: (sizes) => bimode.start(sizes),
  storageBits: (sizes) => bimode.storageBits(sizes),
});
