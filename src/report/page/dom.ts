import type { Attributes, Markup } from "../markup.js";

type Content = Node | string | false | undefined;
type Listeners = {
  readonly [Name in keyof HTMLElementEventMap as `on${Name}`]?: (event: HTMLElementEventMap[Name]) => void;
};

const SVG = "http://www.w3.org/2000/svg";

export const fill = (parent: Element, ...content: readonly (Content | readonly Content[])[]): void =>
  parent.replaceChildren(...content.flat().filter((each): each is Node | string => Boolean(each)));

/** Strings become text nodes, so nothing from a design is ever read as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  settings: Listeners | Readonly<Record<string, Attributes[string] | (() => void)>> = {},
  ...content: readonly (Content | readonly Content[])[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(settings)) {
    if (typeof value === "function") made.addEventListener(name.slice(2), value as EventListener);
    else if (value !== undefined) made.setAttribute(name, String(value));
  }
  fill(made, ...content);
  return made;
}

export function svgOf({ tag, attributes, children }: Markup): SVGElement {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) made.setAttribute(name, String(value));
  for (const child of children) if (child) made.append(typeof child === "string" ? child : svgOf(child));
  return made;
}

export const button = (label: string, onclick: () => void, title?: string): HTMLButtonElement =>
  element("button", { type: "button", title, "aria-label": title, onclick }, label);

export const link = (label: string, onclick: () => void): HTMLButtonElement =>
  element("button", { type: "button", class: "link", onclick }, label);

export const note = (text: string): HTMLElement => element("p", { class: "note" }, text);

export const section = (title: string, ...content: readonly (Content | readonly Content[])[]): HTMLElement =>
  element("section", { class: "card" }, element("h2", {}, title), ...content);

/** Makes a card span the page. */
export function wide(card: HTMLElement): HTMLElement {
  card.classList.add("wide");
  return card;
}

/** A heading that starts with # is of a column of numbers. */
export function table(headings: readonly string[], rows: readonly (readonly Content[])[]): HTMLTableElement {
  const styleOf = (column: number): string | undefined => (headings[column].startsWith("#") ? "number" : undefined);
  const head = headings.map((heading, column) => element("th", { class: styleOf(column) }, heading.replace("#", "")));
  const body = rows.map((row) =>
    element(
      "tr",
      {},
      row.map((cell, column) => element("td", { class: styleOf(column) }, cell)),
    ),
  );
  return element("table", {}, element("thead", {}, element("tr", {}, head)), element("tbody", {}, body));
}

export const figures = (entries: readonly (readonly [label: string, value: string | false])[]): HTMLElement =>
  element(
    "dl",
    { class: "figures" },
    entries.map(
      ([label, value]) => value !== false && element("div", {}, element("dt", {}, label), element("dd", {}, value)),
    ),
  );

/** A bar as long as `share` of its cell, with its value beside it. */
export const meter = (share: number, text: string): HTMLElement =>
  element(
    "span",
    { class: "meter" },
    element("span", { class: "track" }, element("span", { style: `width:${(100 * (share || 0)).toFixed(1)}%` })),
    element("span", {}, text),
  );
