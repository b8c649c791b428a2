/** What the leaves of one bundle share: `made` of `made_value`, and `data_0` of `data_0_valid`. */
export const stemOf = (name: string): string => /^[^_]+(_\d+(?=_.|$))?/.exec(name)?.[0] ?? name;

/** Long text loses its middle, since names differ most at their ends. */
export function shortened(text: string, most: number): string {
  const letters = [...text];
  if (letters.length <= most) return text;
  const head = Math.floor((most - 1) / 3);
  return `${letters.slice(0, head).join("")}…${letters.slice(head + 1 - most).join("")}`;
}
