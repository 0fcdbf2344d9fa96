import { oneLine, percentDecode, shorten } from "../../common/text.js";
import { encodeOnce } from "../../thredds/urls.js";
import { attributeText } from "../metadata.js";
import { hasField, type Extension } from "./extension.js";

/** The bare DOI in a text that is one, with or without `doi:` or its resolver in front. */
const doiIn = (text: string | undefined): string | undefined =>
  /^(?:doi: ?|(?:https?:\/\/)?(?:dx\.)?doi\.org\/)*(10\.\d{4,9}\/\S*[^\s.,;])[.,;]?$/i.exec(
    oneLine(percentDecode(text ?? "")),
  )?.[1];

export const scientific: Extension = {
  name: "scientific",
  version: "v1.0.0",
  isUsed: hasField("sci:doi", "sci:citation", "sci:publications"),
  item({ properties, links }, { dataset, description }) {
    const get = attributeText(description.attributes);
    const documented = (type: string): string | undefined => {
      const entry = dataset.metadata.documentation?.find((candidate) => candidate.type === type);
      return entry?.text ?? entry?.href;
    };
    const stated = ["doi", "identifier_product_doi", "digital_object_identifier", "dataset_doi", "id"].map((name) =>
      get(name),
    );
    const doi = [...stated, documented("doi")].map(doiIn).find(Boolean);
    const citation = oneLine(get("citation", "dataset_citation", "how_to_cite") ?? documented("citation") ?? "");
    if (citation) properties["sci:citation"] = shorten(citation, 2000);
    if (!doi) return;
    properties["sci:doi"] = doi;
    links.push({ rel: "cite-as", href: `https://doi.org/${encodeOnce(doi).replaceAll("?", "%3F")}` });
  },
};
