/** Turns the datasets of a listing into what Items are made of: each alone, or in the groups of `--group-by`. */
import { setImmediate as nextTurn } from "node:timers/promises";
import type { ItemPlan } from "../../stac/item.js";
import type { Dataset, Listing } from "../../thredds/dataset.js";
import { isSameAddress, addressOf } from "../../thredds/identity.js";
import { catalogKey } from "../../thredds/urls.js";
import type { Identified, Identities } from "../identity/identities.js";
import type { Setup } from "../setup.js";
import type { Store } from "../store.js";
import { repeatedNames } from "./file-names.js";

export type Unit = Identified &
  Pick<ItemPlan, "datasets" | "group"> & {
    /** Whether an earlier one had the same name. */
    repeated: boolean;
  };

/** A long listing of unchanged files is all synchronous work, which must let signals and answers in. */
const BREATHE_EVERY = 200;

export class Units {
  readonly #store: Store;
  readonly #setup: Setup;
  readonly #identities: Identities;
  readonly #isRepeated = repeatedNames();
  #handled = 0;

  constructor(store: Store, setup: Setup, identities: Identities) {
    this.#store = store;
    this.#setup = setup;
    this.#identities = identities;
  }

  async #breathe(): Promise<void> {
    this.#store.ledger.commit();
    await nextTurn();
    this.#setup.settings.signal?.throwIfAborted();
  }

  #groupOf({ path }: Dataset): string | undefined {
    const { settings, matchPath } = this.#setup;
    return settings.groupBy === undefined ? undefined : matchPath?.(path)?.groups[settings.groupBy];
  }

  /** A member is not met under its own identity, so that an Item which it had before may be pruned. */
  #isNewMember(dataset: Dataset): boolean {
    const place = addressOf(dataset);
    const metAt = this.#store.ledger.datasets.meet(`member ${dataset.identity}`, place);
    return metAt === undefined || !isSameAddress(metAt, place);
  }

  /** Those that are new to this run and wanted. The others are met too, since they still exist and must not be pruned. */
  async *of(listing: Listing, isWanted: (dataset: Dataset) => Promise<boolean>): AsyncGenerator<Unit> {
    const groups = new Map<string, { known?: Identified; repeated: boolean; members: Dataset[] }>();
    for (const dataset of listing.datasets) {
      if (++this.#handled % BREATHE_EVERY === 0) await this.#breathe();
      const name = this.#groupOf(dataset);
      if (name === undefined) {
        const known = this.#identities.meet(dataset);
        if (!known) continue;
        const repeated = this.#isRepeated(dataset.name);
        if (await isWanted(dataset)) yield { ...known, datasets: [dataset], repeated };
      } else if (this.#isNewMember(dataset)) {
        const group = groups.get(name) ?? {
          known: this.#identities.meet(dataset, `${catalogKey(listing.url)}#${name.replaceAll("\0", "")}`),
          repeated: this.#isRepeated(name),
          members: [],
        };
        groups.set(name, group);
        if (await isWanted(dataset)) group.members.push(dataset);
      }
    }
    for (const [group, { known, repeated, members }] of groups) {
      const [first, ...others] = members;
      if (known && first) yield { ...known, datasets: [first, ...others], group, repeated };
    }
  }
}
