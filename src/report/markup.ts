/** An HTML or SVG element. Text is only ever a child or an attribute's value, so it cannot become markup. */
export interface Markup {
  readonly tag: string;
  readonly attributes: Attributes;
  readonly children: readonly Child[];
}

export type Attributes = Readonly<Record<string, string | number | undefined>>;
export type Child = Markup | string | false | undefined;

export const markup = (
  tag: string,
  attributes: Attributes = {},
  ...children: readonly (Child | readonly Child[])[]
): Markup => ({
  tag,
  attributes,
  children: children.flat(),
});

/** XML has no way at all to write most control characters. */
export const escapeText = (text: string): string =>
  text
    .replace(/[^\P{Cc}\n\t]|[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

export function toXml(child: Child): string {
  if (!child) return "";
  if (typeof child === "string") return escapeText(child);
  const attributes = Object.entries(child.attributes)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${escapeText(String(value))}"`);
  return `<${child.tag}${attributes.join("")}>${child.children.map(toXml).join("")}</${child.tag}>`;
}
