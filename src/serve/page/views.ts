/** Keeps the parts of the page in step with the choice in its address. */
import { unique } from "../../common/lists.js";
import { plural } from "../../common/text.js";
import type { Bbox } from "../../geo/types.js";
import { bboxOf } from "../../stac/extent.js";
import type { CollectionStatus } from "../../status/types.js";
import { queryOf, choiceIn, daysOf, filtersIn, parametersOf, type Choice, type FilterFields } from "./choice.js";
import { cardElements, collectionElements } from "./panels/collections.js";
import { resultActions } from "./panels/copying.js";
import { detailElements } from "./panels/details.js";
import { button, failure, make, part } from "./dom.js";
import { FilterForm } from "./panels/filters.js";
import { ItemList } from "./panels/item-list.js";
import { problemElements } from "./panels/problems.js";
import { FootprintMap } from "./map/map.js";
import { dayOf, isDuring, rowOf, type CollectionIndex, type Row } from "./model.js";
import { fetchOverview, MOST_ROWS, type Overview } from "./overview.js";
import { fetchItem, reasonOf } from "./requests.js";
import { showTimeline } from "./timeline.js";

const NO_ITEM = { item: undefined, in: undefined };
const FIRST_PAGE = { page: undefined, token: undefined };

/** So many series fit in an address. */
const MOST_SERIES = 40;

const searchOf = (choice: Choice): string => JSON.stringify(parametersOf(choice));
const showsCards = (choice: Choice): boolean => filtersIn(choice).length === 0 && choice.page === undefined;

/** The series that pass the filters. Where not all Items are at hand, only the Collection and the series count. */
function seriesIn(all: CollectionStatus[], choice: Choice, { rows, isOfAllTimes }: Overview): CollectionStatus[] {
  const found = new Set(rows.flatMap(({ collection, series }) => [collection, `${collection}/${series}`]));
  return all
    .filter(({ id }) => id === (choice.collection ?? id))
    .map((collection) => ({
      ...collection,
      series: collection.series
        .filter(({ id }) => choice.series?.split(",").includes(id) ?? true)
        .filter(({ id, isStated }) => !isOfAllTimes || found.has(isStated ? `${collection.id}/${id}` : collection.id)),
    }))
    .filter(({ series }) => series.length > 0);
}

export class Views {
  readonly form: FilterForm;
  readonly map = new FootprintMap((rows, place, areMarked) => this.#pick(rows, place, areMarked));
  readonly #collections: CollectionIndex;
  readonly #items: ItemList;
  readonly #actions: HTMLElement;
  /** Nothing until the page is first drawn. */
  #choice: Choice | undefined;
  /** The field that the last change was typed in. */
  #typedIn: string | undefined;
  #hasAllRows = false;
  #drawing = new AbortController();

  constructor(collections: CollectionIndex) {
    this.#collections = collections;
    this.form = new FilterForm(collections, (typedIn) => this.#go(this.#current(), typedIn));
    this.#items = new ItemList(collections, {
      open: (row) => this.#open(row),
      turn: (page) => this.#go({ ...this.#choice, ...page }),
      retry: () => this.#retry(),
    });
    this.#actions = resultActions(() => this.#go(this.#current()), collections);
    part("export").append(this.#actions);
    part("collections").append(...cardElements(collections, (collection) => this.#filter({ collection })));
    const onClick = (id: string, action: () => unknown): void => part(id).addEventListener("click", action);
    onClick("clear", () => this.#go({}));
    onClick("all-collections", () => this.#go({}));
    onClick("all-items", () => this.#go({ ...this.#current(), page: "1" }));
    onClick("all-series", () => this.#filter({ series: undefined }));
    onClick("use-view", () => this.#filter({ bbox: this.map.area.join() }));
    onClick("draw-all", () => this.#drawOverview(Infinity, false));
    part("results").addEventListener("keydown", ({ key }) => key === "Escape" && this.#close());
    addEventListener("popstate", () => {
      this.#typedIn = undefined;
      this.follow();
    });
  }

  /** The choice with what the form holds, which may have been typed a moment ago and not be in the address yet. */
  #current(filters: FilterFields = {}): Choice {
    const before = this.#choice ?? {};
    const choice = { ...before, ...this.form.read(), ...filters };
    if (choice.collection !== before.collection) choice.series = filters.series;
    return searchOf(choice) === searchOf(before) ? choice : { ...choice, ...FIRST_PAGE, ...NO_ITEM };
  }

  #filter(filters: FilterFields): void {
    this.#go({ ...this.#current(filters), ...NO_ITEM });
  }

  #open({ id, collection }: Row): void {
    this.#go({ ...this.#current(), item: id, in: collection });
  }

  #close(): void {
    this.#filter({});
  }

  /** An Area alone would also find the grids around a marker, so a marker's Items are chosen by their series too. */
  #pick(rows: Row[], place: Bbox, areMarked: boolean): void {
    const [row] = rows;
    if (row && rows.length === 1 && this.#hasAllRows) return this.#open(row);
    const series = unique(rows.map((one) => one.series));
    const areNamed = areMarked && this.#hasAllRows && series.length <= MOST_SERIES && series.every(Boolean);
    const isOneCollection = areMarked && rows.every(({ collection }) => collection === row?.collection);
    const narrowed = isOneCollection && row?.collection ? { collection: row.collection } : {};
    this.#filter({ bbox: place.join(), ...(areNamed ? { series: series.join() } : narrowed) });
  }

  /** Each change is a step for the browser's Back. The letters of a word are one step. */
  #go(choice: Choice, typedIn?: string): Choice {
    const address = queryOf(choice);
    if (address !== queryOf(this.#choice ?? {})) {
      if (typedIn && typedIn === this.#typedIn) history.replaceState(null, "", address);
      else history.pushState(null, "", address);
      this.#typedIn = typedIn;
    }
    this.follow();
    return choice;
  }

  #retry(): void {
    this.#choice = undefined;
    this.follow();
  }

  /** Shows what the address says, and fetches only what that changes. */
  follow(): void {
    const before = this.#choice;
    const choice = (this.#choice = choiceIn(location.search));
    const differs = (name: keyof Choice): boolean => !before || before[name] !== choice[name];
    const isNewSearch = !before || searchOf(before) !== searchOf(choice);
    this.form.show(choice);
    this.#arrange(choice);
    if (isNewSearch) {
      this.#actions.dispatchEvent(new Event("reset"));
      void this.#drawOverview(MOST_ROWS, differs("collection") || location.search === "");
    }
    if (differs("collection")) void this.#showCollection(choice.collection);
    if (showsCards(choice)) this.#items.clear(plural(this.#collections.byId.size, "Collection"));
    else if (isNewSearch || differs("page") || differs("token")) void this.#items.show(choice);
    if (differs("item") || differs("in")) void this.#showItem(choice);
    if (before?.item && !choice.item && !isNewSearch)
      this.#items.focus({ id: before.item, collection: before.in ?? "" });
    // What was pressed may just have been hidden.
    else if (before && !choice.item && document.activeElement?.checkVisibility() === false)
      this.#focusOn(part("results"));
  }

  #arrange(choice: Choice): void {
    document.body.classList.toggle("has-item", choice.item !== undefined);
    part("details").hidden = choice.item === undefined;
    part("listing").hidden = choice.item !== undefined;
    for (const id of ["collections", "all-items"]) part(id).hidden = !showsCards(choice);
    for (const id of ["export", "all-collections"]) part(id).hidden = showsCards(choice);
    part("narrowed").hidden = choice.series === undefined;
  }

  /** On a narrow screen the map stays in view above it. */
  #focusOn(target: HTMLElement): void {
    target.focus({ preventScroll: true });
    part("results").scrollTop = 0;
    scrollTo(0, 0);
  }

  async #showCollection(id: string | undefined): Promise<void> {
    const isKnown = id !== undefined && this.#collections.byId.has(id);
    const onSeries = (series: string): void => this.#filter({ series });
    part("about").hidden = !isKnown;
    part("about").replaceChildren(...(isKnown ? collectionElements(this.#collections, id, onSeries) : []));
    const status = await this.#collections.status;
    if (status) part("problems").replaceChildren(...problemElements(status, this.#choice?.collection));
  }

  async #drawOverview(most: number, fitsMap: boolean): Promise<void> {
    this.#drawing.abort();
    const { signal } = (this.#drawing = new AbortController());
    const choice = this.#choice ?? {};
    part("draw-all").hidden = part("partial").hidden = true;
    part("timeline").replaceChildren(make("p", "muted", "Reading…"));
    this.map.clear("Searching…");
    try {
      let latest: Overview | undefined;
      for await (latest of fetchOverview(parametersOf(choice), most, signal)) this.#drawMap(choice, latest);
      part("draw-all").hidden = false;
      if (fitsMap) this.map.fitAll();
      const status = await this.#collections.status;
      if (signal.aborted || !latest) return;
      const shown = seriesIn(status?.collections ?? [], choice, latest);
      showTimeline(this.#collections, shown, daysOf(choice), (from, to) =>
        this.#filter({ from: dayOf(from), to: dayOf(to) }),
      );
    } catch (error) {
      if (signal.aborted) return;
      this.map.clear(failure(reasonOf(error), () => this.#retry()));
      part("timeline").replaceChildren();
    }
  }

  #drawMap(choice: Choice, { rows, total, isWhole }: Overview): void {
    const days = daysOf(choice);
    const searched = bboxOf(parametersOf(choice)["bbox"]?.split(",").map(Number));
    this.#hasAllRows = part("partial").hidden = isWhole;
    part("partial-note").textContent =
      `The map shows the earliest ${rows.length.toLocaleString("en-US")} of ${plural(total, "Item")}.`;
    this.map.show(
      this.#collections,
      rows.filter(({ span }) => isDuring(days, span)),
      searched,
    );
  }

  async #showItem(choice: Choice): Promise<void> {
    const { item: id, in: collection = "" } = choice;
    this.map.highlight(undefined);
    if (id === undefined) return;
    const heading = Object.assign(make("h2", "", id), { tabIndex: -1 });
    const waiting = make("p", "muted", "Reading…");
    part("details").replaceChildren(
      button(() => this.#close(), "← Back to the list"),
      heading,
      waiting,
    );
    this.#focusOn(heading);
    try {
      const item = await fetchItem(collection, id);
      if (this.#choice?.item !== id) return;
      const { title = id, outline } = rowOf(item);
      heading.textContent = title;
      waiting.replaceWith(...detailElements(item, this.#collections));
      this.map.highlight(outline);
    } catch (error) {
      waiting.replaceWith(failure(reasonOf(error), () => void this.#showItem(choice)));
    }
  }
}
