export { assemble } from "./assemble.js";
export { codeImage } from "./code-image.js";
export { disassemble } from "./disassemble.js";
export { dialect } from "./statements.js";
