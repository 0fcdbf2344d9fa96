/** The only ways in which the page makes elements. Text always goes in as text, never as markup. */

type Child = Node | string | undefined | false;

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children.filter((child) => child !== undefined && child !== false));
  return element;
}

export function find<T extends HTMLElement>(id: string, type: new () => T): T {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`The page has no #${id}.`);
  return element;
}

export const part = (id: string): HTMLElement => find(id, HTMLElement);

export function button(onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const element = make("button", "", ...children);
  element.type = "button";
  element.addEventListener("click", onClick);
  return element;
}

export function failure(reason: string, retry: () => void): HTMLElement {
  return Object.assign(make("p", "error", `${reason} `, button(retry, "Try again")), { role: "alert" });
}

export function dot(colour: string): HTMLElement {
  const element = make("span", "dot");
  element.style.background = colour;
  return element;
}

/** The address, if it is one of the web. Any other scheme could run a script or start a program. */
export function safeUrl(href: string, base?: string): URL | undefined {
  const url = URL.canParse(href, base) ? new URL(href, base) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}

export function link(label: string, url: URL): HTMLAnchorElement {
  return Object.assign(make("a", "", label), { href: url.href, target: "_blank", rel: "noopener noreferrer" });
}
