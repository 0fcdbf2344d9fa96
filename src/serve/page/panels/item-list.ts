import { plural } from "../../../common/text.js";
import type { SearchParameters } from "../choice.js";
import { resultActions } from "./copying.js";
import { button, dot, find, make, part } from "../dom.js";
import { rowOf, spanText, type CollectionIndex, type Row } from "../model.js";
import { fetchPage, reasonOf } from "../requests.js";

const PAGE_SIZE = 50;

const keyOf = ({ collection, id }: Pick<Row, "collection" | "id">): string => JSON.stringify([collection, id]);

/** The Items that match, earliest first, a page at a time. */
export class ItemList {
  readonly #previous = find("previous", HTMLButtonElement);
  readonly #next = find("next", HTMLButtonElement);
  readonly #collections: CollectionIndex;
  readonly #onOpen: (row: Row) => void;
  #buttons = new Map<string, HTMLElement>();
  #parameters: SearchParameters = {};
  /** The token of each page that is known. The first needs none. */
  #tokens = [""];
  #page = 0;
  #loading = new AbortController();

  constructor(collections: CollectionIndex, onOpen: (row: Row) => void) {
    this.#collections = collections;
    this.#onOpen = onOpen;
    this.#previous.addEventListener("click", () => void this.#turnTo(this.#page - 1));
    this.#next.addEventListener("click", () => void this.#turnTo(this.#page + 1));
  }

  search(parameters: SearchParameters): Promise<void> {
    this.#parameters = parameters;
    this.#tokens = [""];
    return this.#load(0);
  }

  async #turnTo(page: number): Promise<void> {
    await this.#load(page);
    [...this.#buttons.values()][0]?.focus();
  }

  async #load(page: number): Promise<void> {
    this.#loading.abort();
    const { signal } = (this.#loading = new AbortController());
    const paging = { sortby: "datetime", limit: String(PAGE_SIZE), token: this.#tokens[page] ?? "" };
    try {
      const { documents, total, next } = await fetchPage("/search", { ...this.#parameters, ...paging }, signal);
      if (total !== undefined) {
        part("count").textContent = plural(total, "Item");
        part("export").replaceChildren(...(documents[0] ? [resultActions(this.#parameters, documents[0])] : []));
      }
      this.#page = page;
      this.#tokens.splice(page + 1, Infinity, ...(next ? [next] : []));
      this.#draw(documents.map(rowOf));
    } catch (error) {
      if (signal.aborted) return;
      part("count").textContent = "No result";
      part("export").replaceChildren(make("p", "error", reasonOf(error)));
      this.#draw([]);
    }
  }

  #buttonFor(row: Row): HTMLElement {
    const { id, title, collection, span } = row;
    const time = span ? spanText(span.start, span.end) : "no time";
    const label = make(
      "span",
      "grow",
      title ?? id,
      title !== undefined && make("small", "", id),
      make("small", "", time),
    );
    return button(() => this.#onOpen(row), dot(this.#collections.colourOf(collection)), label);
  }

  #draw(rows: Row[]): void {
    this.#buttons = new Map(rows.map((row) => [keyOf(row), this.#buttonFor(row)]));
    part("items").replaceChildren(...[...this.#buttons.values()].map((element) => make("li", "", element)));
    const before = this.#page * PAGE_SIZE;
    part("pages").hidden = this.#tokens.length === 1;
    part("range").textContent = [before + 1, before + rows.length].map((at) => at.toLocaleString("en-US")).join(" to ");
    this.#previous.disabled = this.#page === 0;
    this.#next.disabled = this.#page === this.#tokens.length - 1;
  }

  focus(item: Pick<Row, "collection" | "id">): void {
    (this.#buttons.get(keyOf(item)) ?? part("results")).focus();
  }
}
