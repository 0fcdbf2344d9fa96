import { isText, type JsonObject } from "../common/json.js";
import { readDocument } from "../tree/read-node.js";
import { hrefOf, targetOf, type Tree } from "../tree/read-tree.js";
import { DiskMap } from "../common/sqlite.js";
import { extentOf, outsideFindings, type CollectionExtent } from "./extents.js";
import { finding, type Finding } from "./findings.js";

interface Owner {
  path: string;
  id: unknown;
  extent: CollectionExtent;
}

const ownerOf = (path: string, document: JsonObject): Owner | "other" =>
  document["type"] === "Collection" ? { path, id: document["id"], extent: extentOf(document) } : "other";

/** The checks that need more than one document: doubled ids, and whether an Item fits its Collection. */
export class Relations {
  readonly #tree: Tree;
  readonly #ids = new DiskMap();
  readonly #owners = new Map<string, Owner | "other" | "unread">();

  constructor(tree: Tree) {
    this.#tree = tree;
  }

  /** An Item may link to a Collection that the walk has not reached. */
  #ownerAt(path: string): Owner | "other" | "unread" {
    let owner = this.#owners.get(path);
    if (owner === undefined) {
      const read = readDocument(this.#tree, path);
      owner = "document" in read ? ownerOf(path, read.document) : "unread";
      this.#owners.set(path, owner);
    }
    return owner;
  }

  #doubled(file: string, scope: string[], id: unknown): Finding[] {
    const first = isText(id) ? this.#ids.addIfNew(JSON.stringify([...scope, id]), file) : undefined;
    return first === undefined
      ? []
      : [finding("DOUBLED_ID", file, "id", `${JSON.stringify(id)} is also the id of ${first}`)];
  }

  collection(file: string, collection: JsonObject): Finding[] {
    this.#owners.set(file, ownerOf(file, collection));
    return this.#doubled(file, [], collection["id"]);
  }

  /** @param above the Collection that the walk came through, which counts if the Item links to none in the tree */
  item(file: string, item: JsonObject, above: string | undefined): Finding[] {
    const href = hrefOf(item, "collection");
    const target = href === undefined ? undefined : targetOf(this.#tree, file, href);
    const linked = target === undefined ? "unread" : this.#ownerAt(target);
    const owner = typeof linked === "object" || above === undefined ? linked : this.#ownerAt(above);
    const findings = this.#doubled(file, [typeof owner === "object" ? owner.path : ""], item["id"]);
    const named = item["collection"];
    if (linked === "other") {
      findings.push(
        finding("BROKEN_LINK", file, "links", `has a collection link to ${target}, which is not a Collection`),
      );
    } else if (linked !== "unread" && isText(named) && named !== linked.id) {
      const message = `is "${named}", but the Collection that it links to has the id ${JSON.stringify(linked.id)}`;
      findings.push(finding("BROKEN_LINK", file, "collection", message));
    }
    return typeof owner === "object"
      ? [...findings, ...outsideFindings(file, item, owner.path, owner.extent)]
      : findings;
  }

  close(): void {
    this.#ids.close();
  }
}
