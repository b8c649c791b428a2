import { shellWord } from "../shell.js";
import type { Recipe } from "./cell-use.js";
import { GATE_RECIPES } from "./gates.js";
import { buildMemory } from "./memory.js";
import { OUR_RECIPES } from "./our-cells.js";
import { storageRecipe } from "./storage.js";
import { WORD_RECIPES } from "./words.js";

const recipes = new Map<string, Recipe>(Object.entries({ ...GATE_RECIPES, ...OUR_RECIPES, $mem_v2: buildMemory }));
for (const [type, recipe] of Object.entries(WORD_RECIPES)) {
  recipes.set(type, (use) => {
    recipe(use);
    use.noteOperator();
  });
}

/** How to build a type of cell that files use without defining it. It wins over any definition that they do hold. */
export function findRecipe(type: string): Recipe | undefined {
  // In JSON each size of C-element is a type of its own.
  if (type.startsWith("latchwork_c_element_")) return OUR_RECIPES.latchwork_c_element;
  const recipe = recipes.get(type) ?? (type.startsWith("$") ? storageRecipe(type) : undefined);
  if (recipe) recipes.set(type, recipe);
  return recipe;
}

/** The command that turns a file which we cannot read into one that we can. */
export function yosysCure(file: string, top: string | undefined): string {
  const script = `synth ${top !== undefined && /^\w+$/.test(top) ? `-top ${top}` : "-auto-top"}; write_json gates.json`;
  return `Have Yosys turn it into gates, then read gates.json: yosys -p "${script}" ${shellWord(file)}`;
}
