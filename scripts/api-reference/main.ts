import { writeFileSync } from "node:fs";
import { makeReference } from "./pages.js";

for (const [file, text] of (await makeReference(process.cwd())).pages) writeFileSync(file, text);
