import type { Attributes } from "../../cf/variable.js";
import { compact } from "../../common/json.js";
import { groupBy, some, unique } from "../../common/lists.js";
import { oneLine } from "../../common/text.js";
import { attributeText, partiesOf, splitList, webUrl, type Credited } from "../metadata.js";
import { hasField, type Extension } from "./extension.js";

export const EMAIL =
  /^[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)+[a-z0-9]{2,}$/i;

/** The `contact` of CMIP and CORDEX, which is prose with e-mail addresses in it. */
function statedContact(attributes: Attributes): Credited[] {
  const text = oneLine(attributeText(attributes)("contact") ?? "").slice(0, 300);
  const addresses = text
    .split(/[\s,;:<>()[\]]+/)
    .map((word) => word.replace(/\.$/, ""))
    .filter((word) => EMAIL.test(word));
  const name = /^([^@<(,;]+?) ?[<(]/.exec(text)?.[1];
  return addresses.map((email, index) => ({ name: (index === 0 && name) || email, email, role: "producer" }));
}

export const contacts: Extension = {
  name: "contacts",
  version: "v1.0.0",
  isUsed: hasField("contacts"),
  item({ properties }, { dataset, description }) {
    // Anyone with no address at all is among the providers already.
    const credited = partiesOf(description.attributes, dataset.metadata).filter(({ email, url }) => email ?? url);
    const isNew = ({ email = "" }: Credited): boolean => !credited.some((party) => party.email?.includes(email));
    const reachable = [...credited, ...statedContact(description.attributes).filter(isNew)];
    const entries = [...groupBy(reachable, ({ name }) => name)].map(([name, parties]) => {
      const addresses = parties.flatMap(({ email }) => splitList(email?.replace(/^mailto:/i, "")));
      // Catalogs put contact pages in the e-mail field.
      const pages = parties.flatMap(({ url, email }) =>
        [webUrl(url), webUrl(email)].filter((page) => page !== undefined),
      );
      const organization = oneLine(parties[0].organization ?? "");
      return compact({
        name,
        organization: organization && organization !== name ? organization : undefined,
        emails: some(
          unique(addresses)
            .filter((value) => value.length < 255 && EMAIL.test(value))
            .map((value) => ({ value })),
        ),
        links: some(unique(pages).map((href) => ({ rel: "about", href, type: "text/html" }))),
        roles: unique(parties.map(({ role }) => role)),
      });
    });
    if (entries.length > 0) properties["contacts"] = entries;
  },
};
