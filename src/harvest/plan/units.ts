/** Turns the datasets of a listing into what Items are made of: each alone, or in the groups of `--group-by`. */
import type { Problem } from "../../common/errors.js";
import { yieldIfBusy } from "../../common/event-loop.js";
import type { ItemPlan } from "../../stac/item.js";
import type { Dataset, Listing } from "../../thredds/dataset.js";
import { isSameAddress, addressOf } from "../../thredds/identity.js";
import { catalogKey } from "../../thredds/urls.js";
import { withoutNumbers } from "../../thredds/names.js";
import { matchEntry, type EntryMatch } from "../curate/entries.js";
import type { Identified, Identities } from "../identity/identities.js";
import { setupOfEntry, type Setup } from "../setup.js";
import type { Store } from "../store.js";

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

/** So many names are remembered. In an archive with more, any further one is taken to be repeated. */
const MOST_NAMES = 200_000;

/** FNV-1a. A name itself would keep its whole catalog in memory, and a rare collision only lengthens a title. */
function hashOf(name: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return hash >> 1;
}

export class Units {
  readonly #store: Store;
  readonly #setup: Setup;
  readonly #identities: Identities;
  readonly #names = new Set<number>();
  #handled = 0;

  constructor(store: Store, setup: Setup, identities: Identities) {
    this.#store = store;
    this.#setup = setup;
    this.#identities = identities;
    // Such a walk does not come by the earlier files.
    if (setup.settings.only) for (const name of store.ledger.datasets.fileNames()) this.#isRepeated(name);
  }

  /** Whether an earlier file of the walk had the same name. */
  #isRepeated(name: string): boolean {
    const hash = hashOf(name);
    if (this.#names.size >= MOST_NAMES || this.#names.has(hash)) return true;
    this.#names.add(hash);
    return false;
  }

  #groupOf({ path }: Dataset, match: EntryMatch | undefined): string | undefined {
    const { settings, matchPath } = setupOfEntry(this.#setup, match?.entry.index);
    return settings.groupBy === undefined ? undefined : matchPath?.(path)?.groups[settings.groupBy];
  }

  /** A member is not met under its own identity, so that an Item which it had before may be pruned. */
  #isNewMember(dataset: Dataset): boolean {
    const address = addressOf(dataset);
    const metAt = this.#store.ledger.datasets.meet(`member ${dataset.identity}`, address);
    return metAt === undefined || !isSameAddress(metAt, address);
  }

  /** Those that are new to this run and wanted. The others are met too, since they still exist and must not be pruned. */
  async *of(listing: Listing, isWanted: (dataset: Dataset) => Promise<boolean>): AsyncGenerator<Unit> {
    const groups = new Map<string, Group>();
    const names = new Set<string>();
    for (const dataset of listing.datasets) {
      // An open transaction grows with every dataset that is met.
      if (++this.#handled % 200 === 0) this.#store.ledger.commit();
      await yieldIfBusy(this.#setup.settings.signal);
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
