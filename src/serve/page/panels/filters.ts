import { isText, listOf, objectOf, type JsonObject } from "../../../common/json.js";
import type { FilterFields } from "../choice.js";
import { find, make, part } from "../dom.js";
import type { CollectionIndex } from "../model.js";

const MOST_NAMES = 3000;
const TYPING_MS = 200;

const GROUPS = [
  { filter: "standard_name", queryable: "standard_names", label: "CF standard names" },
  { filter: "variable", queryable: "variables", label: "Names in the files" },
] as const;

/** An address may name something that is not on offer. */
function choose(select: HTMLSelectElement, value: string, label: string | undefined): void {
  if (![...select.options].some((option) => option.value === value)) select.add(new Option(label, value));
  select.value = value;
}

/** The form of filters. Its days are days of UTC. */
export class FilterForm {
  readonly #inputs = (["text", "from", "to", "bbox"] as const).map((name) => ({
    name,
    input: find(name, HTMLInputElement),
  }));
  readonly #variable = find("variable", HTMLSelectElement);
  readonly #collection = find("collection", HTMLSelectElement);
  #isPressed = false;
  #timer: number | undefined;

  /** @param onChange is given the name of the field if it is being typed in */
  constructor(collections: CollectionIndex, onChange: (typedIn?: string) => void) {
    const titles = [...collections.byId.keys()].map((id) => new Option(collections.titleOf(id), id));
    this.#collection.replaceChildren(new Option("Any", ""), ...titles);
    for (const type of ["pointerdown", "pointerup", "pointercancel"])
      addEventListener(type, () => (this.#isPressed = type === "pointerdown"), { capture: true });
    part("filters").addEventListener("submit", (event) => event.preventDefault());
    for (const { name, input } of this.#inputs) {
      // Half a box is no box, so that field waits until it is left.
      if (name === "bbox") input.addEventListener("change", () => this.#after(0, () => onChange()));
      else input.addEventListener("input", () => this.#after(TYPING_MS, () => onChange(name)));
    }
    for (const select of [this.#variable, this.#collection]) select.addEventListener("change", () => onChange());
  }

  /** A field is often left by a click. A search must not take away what is being clicked, so it waits for that. */
  #after(milliseconds: number, action: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => (this.#isPressed ? this.#after(50, action) : action()), milliseconds);
  }

  read(): FilterFields {
    const filters: FilterFields = { collection: this.#collection.value || undefined };
    for (const { name, input } of this.#inputs) filters[name] = input.value || undefined;
    const chosen = this.#variable.value;
    for (const { filter } of GROUPS)
      filters[filter] = chosen.startsWith(`${filter} `) ? chosen.slice(filter.length + 1) : undefined;
    return filters;
  }

  show(filters: FilterFields): void {
    for (const { name, input } of this.#inputs) {
      // Setting a date field, even to what it holds, loses what is being typed.
      if (input.value !== (filters[name] ?? "")) input.value = filters[name] ?? "";
    }
    const group = GROUPS.find(({ filter }) => filters[filter]);
    choose(this.#variable, group ? `${group.filter} ${filters[group.filter]}` : "", group && filters[group.filter]);
    choose(this.#collection, filters.collection ?? "", filters.collection);
  }

  offerVariables(queryables: JsonObject): void {
    const groups = GROUPS.map(({ filter, queryable, label }) => {
      const { items } = objectOf(objectOf(queryables["properties"])[queryable]);
      const names = listOf(objectOf(items)["enum"]).filter(isText).sort(new Intl.Collator().compare);
      const options = names.slice(0, MOST_NAMES).map((name) => new Option(name, `${filter} ${name}`));
      const more = Object.assign(new Option("For the others, use Text"), { disabled: true });
      return Object.assign(make("optgroup", "", ...options, names.length > MOST_NAMES && more), { label });
    });
    this.#variable.replaceChildren(new Option("Any", ""), ...groups);
  }
}
