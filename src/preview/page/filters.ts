import type { Bbox } from "../../geo/types.js";
import { find, part } from "./dom.js";
import { dayOf, type Filter } from "./model.js";

const DAY = 86_400_000;
const MOST_VARIABLES = 3000;

const timeOf = ({ valueAsNumber }: HTMLInputElement, plus = 0): number | undefined =>
  Number.isNaN(valueAsNumber) ? undefined : valueAsNumber + plus;

/** The form of filters. Its days are days of UTC. */
export class FilterForm {
  readonly #form = find("filters", HTMLFormElement);
  readonly #text = find("text", HTMLInputElement);
  readonly #variable = find("variable", HTMLSelectElement);
  readonly #from = find("from", HTMLInputElement);
  readonly #to = find("to", HTMLInputElement);
  readonly #area = find("area", HTMLInputElement);
  #offered = -1;

  constructor(onChange: () => void, onClear: () => void) {
    this.#form.addEventListener("input", onChange);
    this.#form.addEventListener("submit", (event) => event.preventDefault());
    part("clear").addEventListener("click", () => {
      this.#form.reset();
      onClear();
    });
  }

  get followsMap(): boolean {
    return this.#area.checked;
  }

  read(view: Bbox): Filter {
    return {
      text: this.#text.value,
      variable: this.#variable.value || undefined,
      from: timeOf(this.#from),
      to: timeOf(this.#to, DAY - 1),
      area: this.followsMap ? view : undefined,
    };
  }

  setDays(from: number, to: number): void {
    [this.#from.value, this.#to.value] = [dayOf(from), dayOf(to)];
  }

  offerVariables(names: Set<string>): void {
    if (names.size === this.#offered) return;
    this.#offered = names.size;
    const chosen = this.#variable.value;
    const options = [...names]
      .slice(0, MOST_VARIABLES)
      .sort(new Intl.Collator().compare)
      .map((name) => new Option(name, name, false, name === chosen));
    const more = Object.assign(new Option("For the others, use Text", ""), { disabled: true });
    this.#variable.replaceChildren(new Option("Any", ""), ...options, ...(names.size > MOST_VARIABLES ? [more] : []));
  }
}
