import { plural } from "../../../common/text.js";
import { parametersOf, type Choice, type SearchParameters } from "../choice.js";
import { button, dot, failure, find, make, part } from "../dom.js";
import { rowOf, spanText, type CollectionIndex, type Row } from "../model.js";
import { fetchCount, fetchPage, reasonOf, type Page } from "../requests.js";

const PAGE_SIZE = 50;

const keyOf = ({ collection, id }: Pick<Row, "collection" | "id">): string => JSON.stringify([collection, id]);

interface Listeners {
  open: (row: Row) => void;
  turn: (to: Pick<Choice, "page" | "token">) => void;
  retry: () => void;
}

/** How many Items pass the other filters, and have no place for an Area to meet. */
async function countUnplaced({ bbox, filter, ...others }: SearchParameters, signal: AbortSignal): Promise<number> {
  if (!bbox) return 0;
  return fetchCount({ ...others, filter: `geometry IS NULL${filter ? ` AND ${filter}` : ""}` }, signal);
}

/** The Items that match, earliest first, a page at a time. */
export class ItemList {
  readonly #collections: CollectionIndex;
  readonly #listeners: Listeners;
  #buttons = new Map<string, HTMLElement>();
  #loading = new AbortController();

  constructor(collections: CollectionIndex, listeners: Listeners) {
    this.#collections = collections;
    this.#listeners = listeners;
  }

  /** The last result goes at once, so that it cannot be taken for the next. */
  clear(heading: string): void {
    this.#loading.abort();
    part("count").textContent = heading;
    for (const id of ["items", "notice"]) part(id).replaceChildren();
    part("pages").hidden = true;
    part("listing").ariaBusy = "false";
  }

  async show(choice: Choice): Promise<void> {
    const wasTurned = part("pages").contains(document.activeElement);
    this.clear("Searching…");
    part("listing").ariaBusy = "true";
    const { signal } = (this.#loading = new AbortController());
    const parameters = parametersOf(choice);
    const { token = "" } = choice;
    try {
      const [page, counted, unplaced] = await Promise.all([
        fetchPage("/search", { ...parameters, sortby: "datetime", limit: String(PAGE_SIZE), token }, signal),
        // The API counts only on a first page.
        token ? fetchCount(parameters, signal) : undefined,
        countUnplaced(parameters, signal),
      ]);
      this.clear(plural(page.total ?? counted ?? 0, "Item"));
      if (unplaced > 0) part("notice").append(`The Area leaves out ${plural(unplaced, "Item")} with no place.`);
      this.#draw(page, token ? Number(choice.page) || 1 : 1);
      if (wasTurned) [...this.#buttons.values()][0]?.focus();
    } catch (error) {
      if (signal.aborted) return;
      this.clear("The search failed");
      part("notice").append(failure(reasonOf(error), this.#listeners.retry));
    }
  }

  #buttonFor(row: Row): HTMLElement {
    const { id, title, collection, span } = row;
    const facts = [span ? spanText(span.start, span.end) : "no time", title !== undefined && id];
    const label = make("span", "grow", title ?? id, make("small", "", facts.filter(Boolean).join(" · ")));
    return button(() => this.#listeners.open(row), dot(this.#collections.colourOf(collection)), label);
  }

  #draw({ documents, next, previous }: Page, number: number): void {
    const rows = documents.map(rowOf);
    this.#buttons = new Map(rows.map((row) => [keyOf(row), this.#buttonFor(row)]));
    part("items").replaceChildren(...[...this.#buttons.values()].map((element) => make("li", "", element)));
    const before = (number - 1) * PAGE_SIZE;
    part("pages").hidden = number === 1 && !next;
    part("range").textContent = [before + 1, before + rows.length].map((at) => at.toLocaleString("en-US")).join(" to ");
    const offer = (id: string, page: number, token: string | undefined): void => {
      const onclick = (): void => this.#listeners.turn({ page: String(page), token: page > 1 ? token : undefined });
      Object.assign(find(id, HTMLButtonElement), { disabled: page < 1 || (page > number && !token), onclick });
    };
    offer("previous", number - 1, previous);
    offer("next", number + 1, next);
  }

  focus(item: Pick<Row, "collection" | "id">): void {
    const element = this.#buttons.get(keyOf(item));
    (element?.isConnected ? element : part("results")).focus();
  }
}
