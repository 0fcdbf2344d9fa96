/** An XML element with its namespace resolved. */
export interface XmlElement {
  /** The local name, without a prefix. */
  name: string;
  namespace: string;
  /** A plain attribute under its name, a prefixed one under `{namespace}name`. */
  attributes: Partial<Record<string, string>>;
  children: XmlElement[];
  /** The text before the first child, untrimmed. */
  text: string;
  /** The text between this element's end and its next sibling, unless it is only white space. */
  tail: string;
}

export const XLINK = "{http://www.w3.org/1999/xlink}";

export const childrenNamed = (element: XmlElement | undefined, name: string): XmlElement[] =>
  element?.children.filter((candidate) => candidate.name === name) ?? [];

/** The first element at a path of local names. */
export function child(element: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  return path.reduce((parent, name) => parent?.children.find((candidate) => candidate.name === name), element);
}

/** Every element of that name below `element`, in document order. */
export function descendants(element: XmlElement | undefined, name: string, found: XmlElement[] = []): XmlElement[] {
  for (const candidate of element?.children ?? []) {
    if (candidate.name === name) found.push(candidate);
    descendants(candidate, name, found);
  }
  return found;
}

const allText = ({ text, children }: XmlElement): string =>
  children.reduce((sum, inner) => sum + allText(inner) + (inner.tail || " "), text);

/** All the text inside an element, trimmed; nothing if there is none. */
export const textIn = (element: XmlElement | undefined): string | undefined =>
  (element && allText(element).trim()) || undefined;
