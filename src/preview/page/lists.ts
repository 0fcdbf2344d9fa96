import { plural } from "../../common/text.js";
import { button, dot, find, make, part } from "./dom.js";
import { colourOf, spanText, type Model, type Row } from "./model.js";

const PAGE_SIZE = 50;

const count = (value: number): string => value.toLocaleString("en-US");

/** Its buttons are made once and then only updated, so that the keyboard's focus stays where it is. */
export class CollectionList {
  readonly #entries: { toggle: HTMLElement; tally: HTMLElement }[] = [];
  readonly #onToggle: (group: number) => void;

  constructor(onToggle: (group: number) => void) {
    this.#onToggle = onToggle;
  }

  show({ groups }: Model, rows: Row[], chosen: number | undefined): void {
    for (const { title, description } of groups.slice(this.#entries.length)) {
      const [group, tally] = [this.#entries.length, make("span", "muted")];
      const toggle = button(() => this.#onToggle(group), dot(colourOf(group)), make("span", "grow", title), tally);
      toggle.title = description;
      this.#entries.push({ toggle, tally });
      part("collections").append(make("li", "", toggle));
    }
    const counts = groups.map(() => 0);
    for (const { group } of rows) counts[group] = (counts[group] ?? 0) + 1;
    for (const [group, { toggle, tally }] of this.#entries.entries()) {
      toggle.ariaPressed = String(group === chosen);
      tally.textContent = count(counts[group] ?? 0);
    }
  }
}

/** The Items that match, a page at a time. */
export class ItemList {
  readonly #previous = find("previous", HTMLButtonElement);
  readonly #next = find("next", HTMLButtonElement);
  readonly #onOpen: (row: Row) => void;
  #buttons = new Map<Row, HTMLElement>();
  #rows: Row[] = [];
  #first = 0;

  constructor(onOpen: (row: Row) => void) {
    this.#onOpen = onOpen;
    this.#previous.addEventListener("click", () => this.#turn(-PAGE_SIZE));
    this.#next.addEventListener("click", () => this.#turn(PAGE_SIZE));
  }

  #turn(by: number): void {
    this.#first += by;
    this.#draw();
    this.focus(this.#rows[this.#first]);
  }

  #buttonFor(row: Row): HTMLElement {
    const { id, title, group, start, end } = row;
    const time = start === undefined ? "no time" : spanText(start, end ?? start);
    const label = make("span", "grow", id, title !== undefined && make("small", "", title), make("small", "", time));
    return button(() => this.#onOpen(row), dot(colourOf(group)), label);
  }

  #draw(): void {
    const page = this.#rows.slice(this.#first, this.#first + PAGE_SIZE);
    const before = [...this.#buttons];
    // While a tree is still arriving the page seldom changes, and a click must not lose its button.
    if (page.length === 0 || page.length !== before.length || page.some((row, index) => row !== before[index]?.[0])) {
      const [focused] = before.find(([, element]) => element === document.activeElement) ?? [];
      this.#buttons = new Map(page.map((row) => [row, this.#buttonFor(row)]));
      part("items").replaceChildren(...[...this.#buttons.values()].map((element) => make("li", "", element)));
      if (focused) this.focus(focused);
    }
    part("pages").hidden = this.#rows.length <= PAGE_SIZE;
    part("range").textContent = `${count(this.#first + 1)} to ${count(this.#first + page.length)}`;
    this.#previous.disabled = this.#first === 0;
    this.#next.disabled = this.#first + PAGE_SIZE >= this.#rows.length;
  }

  rewind(): void {
    this.#first = 0;
  }

  show(rows: Row[], total: number): void {
    this.#rows = rows;
    part("count").textContent = `${rows.length === total ? "" : `${count(rows.length)} of `}${plural(total, "Item")}`;
    this.#draw();
  }

  focus(row: Row | undefined): void {
    ((row && this.#buttons.get(row)) ?? part("results")).focus();
  }
}
