import { readInstant } from "../cf/dates.js";
import { HarvestError, warning, type Problem } from "../common/errors.js";
import { compact } from "../common/json.js";
import { unique, uniqueBy } from "../common/lists.js";
import { oneLine, readNumber } from "../common/text.js";
import { childrenNamed, descendants, XLINK, type XmlElement } from "../xml/element.js";
import { isNcml, propertyOf, type Access, type Dataset, type Listing } from "./dataset.js";
import { folderInBase } from "./identity.js";
import { inherit, readStated, type Stated } from "./metadata.js";
import { serviceKind } from "./services.js";
import { accessUrls, catalogXmlUrl, identityOf, resolveUrl, withoutView } from "./urls.js";

export interface CatalogOptions {
  /** Linked metadata blocks that have been fetched, by their `xlink:href`. */
  linked?: ReadonlyMap<string, XmlElement>;
  /** Keep each dataset's XML, for rules that read the catalog. */
  keepEntries?: boolean;
}

interface Service {
  name: string;
  type: string;
  urlOf: ReturnType<typeof accessUrls>;
  /** The start of its files' paths, if its base holds that. */
  folder: string;
}

/** The services that an element stands for: itself, or all the members of a compound. */
function membersOf(service: XmlElement, catalog: string): Service[] {
  const { name = "", serviceType: type = "", base = "", suffix = "" } = service.attributes;
  const members = childrenNamed(service, "service");
  if (members.length > 0 || type.toLowerCase() === "compound") {
    return members.flatMap((member) => membersOf(member, catalog));
  }
  const folder = folderInBase(resolveUrl(base || "./", catalog) ?? "", catalog);
  return [{ name, type, urlOf: accessUrls(base, suffix, catalog), folder }];
}

function indexServices(root: XmlElement, catalog: string): Map<string, Service[]> {
  const index = new Map<string, Service[]>();
  for (const service of [...childrenNamed(root, "service"), ...descendants(root, "service")]) {
    const name = service.attributes["name"] ?? "";
    if (!index.has(name)) index.set(name, membersOf(service, catalog));
  }
  return index;
}

/** What a dataset states for itself alone, and what it passes down to its descendants as well. */
function ownMetadata(element: XmlElement, linked: CatalogOptions["linked"]): { local: Stated; passed: Stated } {
  let [local, passed]: [Stated, Stated] = [readStated(element), {}];
  const visit = (parent: XmlElement, inherited: boolean, follow: boolean): void => {
    for (const block of childrenNamed(parent, "metadata")) {
      const passes = inherited || block.attributes["inherited"]?.toLowerCase() === "true";
      const target = follow ? linked?.get(block.attributes[`${XLINK}href`] ?? "") : undefined;
      for (const part of target ? [block, target] : [block]) {
        if (passes) passed = inherit(passed, readStated(part));
        else local = inherit(local, readStated(part));
        visit(part, passes, part === block && follow);
      }
    }
  };
  visit(element, false, true);
  for (const name of ["serviceName", "authority", "dataType"] as const) {
    const value = element.attributes[name];
    if (value) local[name] ??= value;
  }
  const { restrictAccess } = element.attributes;
  return { local, passed: restrictAccess ? { ...passed, restrictAccess } : passed };
}

/** The links to further THREDDS metadata. One with no `metadataType` may just as well be ISO or HTML. */
export function metadataLinks(root: XmlElement): { href: string; sure: boolean }[] {
  const links = descendants(root, "metadata").flatMap(({ attributes }) => {
    const [href, type] = [attributes[`${XLINK}href`], attributes["metadataType"]?.toLowerCase()];
    return href && (type === undefined || type === "thredds") ? [{ href, sure: type === "thredds" }] : [];
  });
  return uniqueBy(links, ({ href }) => href);
}

const modifiedIn = (metadata: Stated): string | undefined =>
  metadata.dates?.find(({ type }) => type === "modified")?.value ?? readInstant(propertyOf({ metadata }, "mod_time"));

/** Reads a client catalog. A bad entry costs only itself, and is among the problems. */
export function readCatalog(
  root: XmlElement,
  url: string,
  options: CatalogOptions = {},
): { listing: Listing; problems: Problem[] } {
  if (root.name !== "catalog" || !(root.namespace === "" || root.namespace.includes("/thredds/InvCatalog/"))) {
    const message = `Expected a THREDDS catalog at ${url}, but got XML with the root <${root.name}>.`;
    throw new HarvestError("NOT_A_CATALOG", message, { url });
  }
  const base = (root.attributes["base"] && resolveUrl(root.attributes["base"], url)) || url;
  const [catalog, { hostname }] = [withoutView(url), new URL(url)];
  const services = indexServices(root, base);
  const tops = childrenNamed(root, "dataset");
  const outline = { topRef: childrenNamed(root, "catalogRef").length > 0, topDataset: tops.length > 0, containers: 0 };
  const namesOf = (members: Service[]): string[] =>
    unique(members.filter((service) => serviceKind(service) !== "resolver").map(({ name }) => name));
  const listing: Listing = {
    url,
    datasets: [],
    refs: [],
    services: namesOf([...services.values()].flat()),
    name: root.attributes["name"],
    metadata: {},
    outline,
  };
  const problems: Problem[] = [];
  const complain = (what: string): number => problems.push(warning("BAD_CATALOG_ENTRY", url, `${url} has ${what}.`));

  const accessOf = (path: string, serviceName: string | undefined, name: string): Access[] => {
    // A scan writes a file's name as it is on disk, in both attributes.
    const literal = /[%?]/.test(name) && path.endsWith(name);
    return (services.get(serviceName ?? "\0") ?? []).flatMap((service) => {
      const resolved = service.urlOf(path, literal);
      if (resolved === undefined) complain(`an address that cannot be read for "${name}"`);
      return resolved === undefined ? [] : [{ name: service.name, type: service.type, url: resolved }];
    });
  };

  const addDataset = (element: XmlElement, own: Stated, inherited: Stated): void => {
    const { serviceName, size: statedSize, ...metadata } = inherit(own, inherited);
    const routes = [element, ...childrenNamed(element, "access")].flatMap((holder) => {
      const { urlPath, serviceName: named } = holder.attributes;
      return urlPath ? [{ path: urlPath, service: holder === element ? undefined : named }] : [];
    });
    const path = routes[0]?.path;
    if (path === undefined) {
      outline.containers += 1;
      return;
    }
    const name = element.attributes["name"] || path.slice(path.lastIndexOf("/") + 1);
    const all = routes.flatMap((route) => accessOf(route.path, route.service ?? serviceName, name));
    const access = all.filter((way) => serviceKind(way) !== "resolver");
    if (access.length === 0 && all.length > 0) return;
    const exactSize = readNumber(propertyOf({ metadata: own }, "size"));
    const [service] = services.get(routes[0]?.service ?? serviceName ?? "\0") ?? [];
    const folder = service?.folder && !/^(\/|\w+:\/\/)/.test(path) ? service.folder : "";
    const dataset: Dataset = compact({
      identity: identityOf(hostname, folder + path),
      name,
      id: element.attributes["ID"] || undefined,
      path,
      catalog,
      access: routes.length > 1 ? uniqueBy(access, (way) => `${way.type} ${way.url}`) : access,
      modified: modifiedIn(metadata),
      undated: modifiedIn(own) === undefined || isNcml(path) || undefined,
      size:
        exactSize && Number.isSafeInteger(exactSize) && exactSize > 0
          ? { bytes: exactSize, exact: true }
          : (own.size ?? (statedSize && { ...statedSize, exact: false })),
      metadata,
      catalogVersion: root.attributes["version"],
    });
    const entry = (): XmlElement => ({
      ...element,
      children: element.children.filter(({ name: inner }) => inner !== "dataset"),
    });
    listing.datasets.push(options.keepEntries ? { ...dataset, entry: { ...root, children: [entry()] } } : dataset);
  };

  const visit = (parent: XmlElement, inherited: Stated): void => {
    for (const element of parent.children) {
      if (element.namespace !== root.namespace) continue;
      if (element.name === "catalogRef") {
        const href = element.attributes[`${XLINK}href`]?.trim() ?? "";
        const title = oneLine(element.attributes[`${XLINK}title`] || element.attributes["name"] || "");
        const target = href ? resolveUrl(href, base) : undefined;
        if (target === undefined) complain(`a reference "${title}" with no usable address`);
        else listing.refs.push({ url: /^https?:/.test(target) ? catalogXmlUrl(target) : target, title, href });
      } else if (element.name === "dataset" && element.attributes["alias"] === undefined) {
        const { local, passed } = ownMetadata(element, options.linked);
        const own = inherit(local, passed);
        if (element === tops[0] && own.serviceName) listing.services = namesOf(services.get(own.serviceName) ?? []);
        if (tops.length === 1 && element === tops[0]) {
          const { serviceName: _service, size: _size, ...metadata } = own;
          listing.metadata = metadata;
          listing.name = element.attributes["name"] || listing.name;
        }
        addDataset(element, own, inherited);
        if (element.children.some(({ name }) => name === "dataset" || name === "catalogRef"))
          visit(element, inherit(passed, inherited));
      }
    }
  };
  visit(root, {});
  return { listing, problems };
}
