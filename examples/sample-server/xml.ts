export const escape = (text: string | number): string =>
  String(text).replace(/[&<>"\n]/g, (character) =>
    character === "&" ? "&amp;" : character === "<" ? "&lt;" : `&#${character.charCodeAt(0)};`,
  );

/** An element. Its attributes are escaped; its content is XML already. */
export function tag(
  name: string,
  attributes: Record<string, string | number | undefined> = {},
  ...content: (string | string[])[]
): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [` ${key}="${escape(value)}"`],
  );
  const inner = content.flat().filter(Boolean);
  if (inner.length === 0) return `<${name}${written.join("")} />`;
  return `<${name}${written.join("")}>${inner.length === 1 ? inner.join("") : `\n${inner.join("\n")}\n`}</${name}>`;
}

export const xmlDocument = (root: string): string => `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
