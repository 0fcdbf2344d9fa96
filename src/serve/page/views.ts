/** Keeps the parts of the page in step with the choice in its address. */
import { plural } from "../../common/text.js";
import { bboxOf } from "../../stac/extent.js";
import { addressOf, choiceIn, daysOf, parametersOf, type Choice, type FilterFields } from "./choice.js";
import { CollectionList } from "./panels/collection-list.js";
import { detailElements } from "./panels/details.js";
import { button, make, part } from "./dom.js";
import { FilterForm } from "./panels/filters.js";
import { ItemList } from "./panels/item-list.js";
import { FootprintMap } from "./map/map.js";
import { dayOf, isDuring, rowOf, type CollectionIndex, type Row } from "./model.js";
import { fetchOverview, MOST_ROWS, type Overview } from "./overview.js";
import { fetchItem, reasonOf } from "./requests.js";
import { showTimeline } from "./time/timeline.js";

const NO_ITEM = { item: undefined, in: undefined };
const NO_OVERVIEW = { rows: [], total: 0, isWhole: true };

export class Views {
  readonly form = new FilterForm(() => this.#filter());
  readonly map = new FootprintMap((rows, place) => {
    const [row] = rows;
    if (row && rows.length === 1) this.#open(row);
    else this.#filter({ collection: row?.collection, bbox: place.join() });
  });
  readonly #collections: CollectionIndex;
  readonly #collectionList: CollectionList;
  readonly #items: ItemList;
  /** Nothing until the page is first drawn. */
  #choice: Choice | undefined;
  #drawing = new AbortController();

  constructor(collections: CollectionIndex) {
    this.#collections = collections;
    this.#items = new ItemList(collections, (row) => this.#open(row));
    this.#collectionList = new CollectionList(collections, (id) =>
      this.#filter({ collection: this.#choice?.collection === id ? undefined : id }),
    );
    part("clear").addEventListener("click", () => this.#go({}));
    part("use-view").addEventListener("click", () => this.#filter({ bbox: this.map.area.join() }));
    part("draw-all").addEventListener("click", () => void this.#drawOverview(Infinity, false));
    part("results").addEventListener("keydown", ({ key }) => key === "Escape" && this.#close());
    addEventListener("popstate", () => this.follow());
  }

  /** The form may hold what was typed a moment ago, and is not yet in the address. */
  #filter(filters: FilterFields = {}): void {
    this.#go({ ...this.#choice, ...this.form.read(), ...filters, ...NO_ITEM });
  }

  /** The browser's Back closes an Item, as a phone's user expects. */
  #open({ id, collection }: Row): void {
    history.pushState(null, "", addressOf({ ...this.#choice, item: id, in: collection }));
    this.follow();
  }

  #close(): void {
    this.#go({ ...this.#choice, ...NO_ITEM });
  }

  #go(choice: Choice): void {
    history.replaceState(null, "", addressOf(choice));
    this.follow();
  }

  /** Shows what the address says, and fetches only what that changes. */
  follow(): void {
    const before = this.#choice;
    const choice = (this.#choice = choiceIn(location.search));
    this.form.show(choice);
    this.#collectionList.showChosen(choice.collection);
    const parameters = parametersOf(choice);
    const isNewSearch = !before || JSON.stringify(parameters) !== JSON.stringify(parametersOf(before));
    if (isNewSearch) {
      const isNewSubject = !before || before.collection !== choice.collection || location.search === "";
      void this.#items.search(parameters);
      void this.#drawOverview(MOST_ROWS, isNewSubject);
    }
    if (choice.item === before?.item && choice.in === before?.in) return;
    void this.#showItem(choice);
    if (before?.item && !choice.item && !isNewSearch)
      this.#items.focus({ id: before.item, collection: before.in ?? "" });
  }

  async #drawOverview(most: number, fitsMap: boolean): Promise<void> {
    this.#drawing.abort();
    const { signal } = (this.#drawing = new AbortController());
    const choice = this.#choice ?? {};
    part("draw-all").hidden = true;
    try {
      for await (const overview of fetchOverview(parametersOf(choice), most, signal)) this.#draw(choice, overview);
      part("draw-all").hidden = false;
      if (fitsMap) this.map.fitAll();
    } catch (error) {
      if (signal.aborted) return;
      this.#draw(choice, NO_OVERVIEW);
      part("map-note").replaceChildren(make("span", "error", reasonOf(error)));
    }
  }

  #draw(choice: Choice, { rows, total, isWhole }: Overview): void {
    const days = daysOf(choice);
    const matching = rows.filter(({ span }) => isDuring(days, span));
    const searched = total > 0 ? bboxOf(parametersOf(choice)["bbox"]?.split(",").map(Number)) : undefined;
    part("partial").hidden = isWhole;
    part("partial-note").textContent =
      `The map and the timeline show the earliest ${rows.length.toLocaleString("en-US")} of ${plural(total, "Item")}.`;
    this.#collectionList.showCounts(isWhole ? matching : []);
    this.map.show(this.#collections, matching, searched);
    showTimeline(this.#collections, rows, days, (from, to) => this.#filter({ from: dayOf(from), to: dayOf(to) }));
  }

  async #showItem({ item: id, in: collection = "" }: Choice): Promise<void> {
    part("details").hidden = id === undefined;
    part("listing").hidden = id !== undefined;
    this.map.highlight(undefined);
    if (id === undefined) return;
    const heading = Object.assign(make("h2", "", id), { tabIndex: -1 });
    const waiting = make("p", "muted", "Reading…");
    part("details").replaceChildren(
      button(() => this.#close(), "← Back to the list"),
      heading,
      waiting,
    );
    part("results").scrollTop = part("details").scrollTop = 0;
    heading.focus();
    try {
      const item = await fetchItem(collection, id);
      if (this.#choice?.item !== id) return;
      const { title = id, outline } = rowOf(item);
      heading.textContent = title;
      waiting.replaceWith(...detailElements(item, this.#collections));
      this.map.highlight(outline);
    } catch (error) {
      waiting.replaceWith(make("p", "error", reasonOf(error)));
    }
  }
}
