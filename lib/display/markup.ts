/** HTML or SVG that is safe to put in a page as it is. */
export class Markup {
  /** Use directly only for text that Dendro or Vega wrote; all else goes through `element`. */
  constructor(readonly text: string) {}
}

/** What an element may hold. Strings are escaped; `false` and `undefined` are left out. */
export type Content = Markup | string | false | undefined | readonly Content[];

/** CSS declarations, by property. */
export type Style = Readonly<Record<string, string | number | undefined>>;

/** Attributes by name. Numbers are rounded to hundredths; `undefined` ones are left out. */
export type Attributes = Readonly<
  Record<string, string | number | Style | undefined>
>;

/** HTML's void elements and SVG's shapes: the only ones that may close themselves. */
const SELF_CLOSING = /^(img|meta|input|br|rect|path|circle|line)$/;

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
};

/** One of these makes a whole SVG unreadable, even as an entity. */
const NOT_IN_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** An HTML or SVG element. */
export function element(
  tag: string,
  attributes: Attributes = {},
  ...children: readonly Content[]
): Markup {
  let start = `<${tag}`;
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) start += ` ${name}="${attributeText(value)}"`;
  }
  const inner = markupOf(children).text;
  return new Markup(
    inner === "" && SELF_CLOSING.test(tag)
      ? `${start}/>`
      : `${start}>${inner}</${tag}>`,
  );
}

/** Pieces of content, one after another. */
export function markupOf(content: Content): Markup {
  if (content instanceof Markup) return content;
  if (!content) return new Markup("");
  if (typeof content === "string") return new Markup(escaped(content));
  return new Markup(content.map((part) => markupOf(part).text).join(""));
}

/** An SVG document as the source of an image: the one form that untrusted notebooks show. */
export function svgDataUrl(svg: string): string {
  return `data:image/svg+xml;base64,${
    new TextEncoder().encode(svg).toBase64()
  }`;
}

function attributeText(value: string | number | Style): string {
  if (typeof value === "number") return String(Math.round(value * 100) / 100);
  if (typeof value === "string") return escaped(value);
  const declarations = Object.entries(value)
    .filter(([, setting]) => setting !== undefined)
    .map(([property, setting]) => `${property}:${setting}`);
  return escaped(declarations.join(";"));
}

function escaped(text: string): string {
  return text.replace(NOT_IN_XML, "\ufffd")
    .replace(/[&<>"]/g, (character) => ENTITIES[character]);
}
