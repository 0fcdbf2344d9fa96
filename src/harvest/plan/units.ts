/** Turns the datasets of a listing into what Items are made of: each alone, or in the groups of `--group-by`. */
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Problem } from "../../common/errors.js";
import type { ItemPlan } from "../../stac/item.js";
import type { Dataset, Listing } from "../../thredds/dataset.js";
import { isSameAddress, addressOf } from "../../thredds/identity.js";
import { catalogKey } from "../../thredds/urls.js";
import { withoutNumbers } from "../../thredds/names.js";
import { matchEntry, type EntryMatch } from "../curate/entries.js";
import type { Identified, Identities } from "../identity/identities.js";
import type { Setup } from "../setup.js";
import type { Store } from "../store.js";
import { repeatedNames } from "./file-names.js";

export type Unit = Identified &
  Pick<ItemPlan, "datasets" | "group"> & {
    /** Whether an earlier one had the same name. */
    repeated: boolean;
    /** The entry of `collections` that takes it. */
    match?: EntryMatch;
  };

interface Group {
  name: string;
  known?: Identified;
  repeated: boolean;
  match?: EntryMatch;
  members: Dataset[];
}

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

  #groupOf({ path }: Dataset, match: EntryMatch | undefined): string | undefined {
    const { settings, matchPath } = this.#setup.ofEntries[match?.entry.index ?? -1] ?? this.#setup;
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
    const groups = new Map<string, Group>();
    const names = new Set<string>();
    for (const dataset of listing.datasets) {
      if (++this.#handled % BREATHE_EVERY === 0) await this.#breathe();
      const mismatches: Problem[] = [];
      const match = matchEntry(this.#setup.entries, dataset, (problem) => mismatches.push(problem));
      const name = this.#groupOf(dataset, match);
      if (name === undefined) {
        const known = this.#identities.meet(dataset);
        if (!known) continue;
        const repeated = this.#isRepeated(dataset.name);
        if (!(await isWanted(dataset))) continue;
        yield { ...known, datasets: [dataset], repeated, match };
      } else {
        if (!this.#isNewMember(dataset)) continue;
        const key = `${match?.id ?? ""}/${name}`;
        // Two Collections may each have a group of one name in a listing.
        const label = (): string => (names.has(name) ? `${name}@${withoutNumbers(dataset.name)}` : name);
        const group: Group = groups.get(key) ?? {
          name,
          known: this.#identities.meet(dataset, `${catalogKey(listing.url)}#${label().replaceAll("\0", "")}`),
          repeated: this.#isRepeated(name),
          match,
          members: [],
        };
        groups.set(key, group);
        names.add(name);
        if (!(await isWanted(dataset))) continue;
        group.members.push(dataset);
      }
      mismatches.forEach(this.#store.report);
    }
    for (const { name, known, repeated, match, members } of groups.values()) {
      const [first, ...others] = members;
      if (known && first) yield { ...known, datasets: [first, ...others], group: name, repeated, match };
    }
  }
}
