import { groupBy } from "../../../common/lists.js";
import { licenceOf } from "./details.js";
import { button, dot, make, part } from "../dom.js";
import { nonEmptyText, type CollectionIndex, type Row } from "../model.js";

/** Its buttons are made once and then only updated, so that the keyboard's focus stays where it is. */
export class CollectionList {
  readonly #collections: CollectionIndex;
  readonly #entries: { id: string; toggle: HTMLElement; tally: HTMLElement }[];

  constructor(collections: CollectionIndex, onToggle: (id: string) => void) {
    this.#collections = collections;
    this.#entries = [...collections.byId.keys()].map((id) => {
      const tally = make("span", "muted");
      const title = make("span", "grow", collections.titleOf(id));
      return { id, tally, toggle: button(() => onToggle(id), dot(collections.colourOf(id)), title, tally) };
    });
    for (const { toggle } of this.#entries) part("collections").append(make("li", "", toggle));
  }

  showChosen(chosen: string | undefined): void {
    for (const { id, toggle } of this.#entries) toggle.ariaPressed = String(id === chosen);
    const document = this.#collections.byId.get(chosen ?? "");
    part("about").hidden = !document;
    if (!document) return;
    const description = make("p", "prose", nonEmptyText(document["description"]));
    part("about").replaceChildren(
      description,
      make("p", "", "Licence: ", licenceOf(document, document) ?? "not stated"),
    );
  }

  /** @param rows all the Items that match, or none if those are not all at hand */
  showCounts(rows: Row[]): void {
    const byCollection = groupBy(rows, ({ collection }) => collection);
    for (const { id, tally } of this.#entries)
      tally.textContent = byCollection.get(id)?.length.toLocaleString("en-US") ?? "";
  }
}
