import { isText, listOf, objectOf, type JsonObject } from "../../../common/json.js";
import type { FilterFields } from "../choice.js";
import { find, make, part } from "../dom.js";

const MOST_NAMES = 3000;
const TYPING_MS = 200;

const GROUPS = [
  { filter: "standard_name", queryable: "standard_names", label: "CF standard names" },
  { filter: "variable", queryable: "variables", label: "Names in the files" },
] as const;

/** The form of filters. Its days are days of UTC. */
export class FilterForm {
  readonly #inputs = (["text", "from", "to", "bbox"] as const).map((name) => ({
    name,
    input: find(name, HTMLInputElement),
  }));
  readonly #variable = find("variable", HTMLSelectElement);

  constructor(onChange: () => void) {
    let typing: number | undefined;
    part("filters").addEventListener("submit", (event) => event.preventDefault());
    for (const { name, input } of this.#inputs) {
      // Half a box is no box, so that field waits until it is left.
      input.addEventListener(name === "bbox" ? "change" : "input", () => {
        clearTimeout(typing);
        typing = setTimeout(onChange, TYPING_MS);
      });
    }
    this.#variable.addEventListener("change", onChange);
  }

  read(): FilterFields {
    const filters: FilterFields = {};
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
    const value = group ? `${group.filter} ${filters[group.filter]}` : "";
    const isOffered = [...this.#variable.options].some((option) => option.value === value);
    if (group && !isOffered) this.#variable.add(new Option(filters[group.filter], value));
    this.#variable.value = value;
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
