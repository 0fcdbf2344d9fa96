import type { Attributes, Variable } from "../../cf/variable.js";
import { uniqueBy } from "../../common/lists.js";
import { percentDecode } from "../../common/text.js";
import { child, descendants, textIn, XLINK, type XmlElement } from "../../xml/element.js";
import { expectRoot, filledIn, geographicBox, type Statement } from "./statement.js";

/** ncISO writes a band's descriptor as `long name (standard_name)`, and its unit as the fragment of a link. */
function bandVariable(band: XmlElement): Variable {
  const member = child(band, "sequenceIdentifier", "MemberName");
  const descriptor = textIn(child(band, "descriptor")) ?? "";
  const [suffix = "", standardName] = / ?\(([a-z][a-z0-9_]{1,200})\)$/.exec(descriptor) ?? [];
  const units = child(band, "units")?.attributes[`${XLINK}href`]?.split("#")[1];
  return {
    name: textIn(child(member, "aName")) ?? "",
    type: textIn(child(member, "attributeType")) ?? "",
    dimensions: [],
    attributes: filledIn({
      long_name: descriptor.slice(0, descriptor.length - suffix.length),
      standard_name: standardName,
      units: units && percentDecode(units),
    }),
  };
}

/** Turns the record back into the ACDD attributes that it was made from. */
function acddOf(root: XmlElement, identification: XmlElement | undefined): Attributes {
  const parties = descendants(root, "CI_ResponsibleParty");
  const party = (role: string, prefix: string): Record<string, string | undefined> => {
    const found = parties.find(
      (element) => child(element, "role", "CI_RoleCode")?.attributes["codeListValue"] === role,
    );
    return {
      [`${prefix}_name`]: textIn(child(found, "individualName")),
      [`${prefix}_institution`]: textIn(child(found, "organisationName")),
      [`${prefix}_email`]: textIn(descendants(found, "electronicMailAddress")[0]),
      [`${prefix}_url`]: textIn(descendants(found, "URL")[0]),
    };
  };
  return filledIn({
    title: textIn(child(identification, "citation", "CI_Citation", "title")),
    summary: textIn(child(identification, "abstract")),
    keywords: descendants(identification, "keyword")
      .flatMap((keyword) => textIn(keyword) ?? [])
      .join(", "),
    license: textIn(descendants(identification, "useLimitation")[0]),
    ...party("originator", "creator"),
    ...party("publisher", "publisher"),
  });
}

/** Reads ISO 19115-2, or plain ISO 19115. */
export function readIso(root: XmlElement, url: string): Statement {
  expectRoot(root, url, "ISO 19115 metadata", "MI_Metadata", "MD_Metadata");
  const first = (name: string): XmlElement | undefined => descendants(root, name)[0];
  const period = first("EX_TemporalExtent");
  const position = (name: string): string | undefined => textIn(descendants(period, name)[0]);
  const instants = descendants(period, "timePosition").map(textIn);
  return {
    attributes: acddOf(root, first("MD_DataIdentification")),
    variables: uniqueBy(
      descendants(root, "MD_Band")
        .map(bandVariable)
        .filter(({ name }) => name),
      ({ name }) => name,
    ),
    extent: {
      basis: "EX_Extent",
      box: geographicBox(first("EX_GeographicBoundingBox")),
      start: position("beginPosition") ?? instants[0],
      end: position("endPosition") ?? instants.at(-1),
    },
  };
}
