import { propertyOf, type Dataset } from "../../thredds/dataset.js";
import { accessTo } from "../../thredds/services.js";
import { hasField, type Extension } from "./extension.js";

/** Multihash prefixes: the function's code, then the digest's length in bytes. */
const MULTIHASH = new Map([
  ["MD5", "d50110"],
  ["SHA1", "1114"],
  ["SHA256", "1220"],
  ["SHA512", "1340"],
]);

function checksumOf(dataset: Dataset): string | undefined {
  const prefix = MULTIHASH.get(propertyOf(dataset, "checksum_type")?.toUpperCase().replace("-", "") ?? "");
  const hex = propertyOf(dataset, "checksum")?.trim().toLowerCase() ?? "";
  return prefix && /^[0-9a-f]+$/.test(hex) && hex.length === 2 * parseInt(prefix.slice(-2), 16)
    ? prefix + hex
    : undefined;
}

export const file: Extension = {
  name: "file",
  version: "v2.1.0",
  isUsed: hasField("file:size", "file:checksum"),
  item({ assets }, { datasets }) {
    for (const dataset of datasets) {
      const [download] = accessTo(dataset, "http");
      const asset = Object.values(assets).find(({ href }) => href === download?.url);
      const checksum = checksumOf(dataset);
      // A size in Mbytes is rounded, and `file:size` is read as exact.
      if (asset && dataset.size?.exact) asset["file:size"] = dataset.size.bytes;
      if (asset && checksum) asset["file:checksum"] = checksum;
    }
  },
};
