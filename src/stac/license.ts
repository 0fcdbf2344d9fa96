/** Licences as STAC names them: by SPDX id. */
import { createRequire } from "node:module";
import { HarvestError } from "../common/errors.js";
import { unique } from "../common/lists.js";
import { remembering } from "../common/remember.js";
import { shorten, suggestion } from "../common/text.js";

const CC_TERMS = String.raw`(?:[ -]+(?:nc|sa|nd|non-? ?commercial|share-? ?alike|no-? ?deriv\w*))*`;
const CC = new RegExp(
  String.raw`(?:creativecommons\.org/licenses/by|\bcc[ -]?by|creative commons,? attribution)(${CC_TERMS})(?: international)?(?: (?:public )?licen[cs]e)?[ /,-]+(?:version |v)?([1-4]\.0|2\.5)(/[a-z]{2,3}\b| igo\b)?`,
  "gi",
);

const OTHERS: [RegExp, string][] = [
  [/creativecommons\.org\/publicdomain\/zero\/1\.0|\bcc0(?:[ -]1\.0)?\b/gi, "CC0-1.0"],
  [/opendatacommons\.org\/licenses\/odbl|\bodbl[ -]v?1\.0\b/gi, "ODbL-1.0"],
  [/open-government-licence\/version\/3|\bogl-uk-3\.0\b/gi, "OGL-UK-3.0"],
  [/data\.norge\.no\/nlod\/(?:en|no)\/2\.0|\bnlod[ -]2\.0\b/gi, "NLOD-2.0"],
  [/\betalab-2\.0\b/gi, "etalab-2.0"],
  [/apache\.org\/licenses\/license-2\.0|\bapache[ -]2\.0\b/gi, "Apache-2.0"],
  [/^mit(?: licen[cs]e)?$|(?:spdx|opensource)\.org\/licenses\/mit\b(?!-)/gi, "MIT"],
];

const CONDITIONS: [RegExp, string][] = [
  [
    /\b(non|no|not (be )?(used )?for)[-\s]*commercial|commercial \w+ (is |are )?(prohibited|forbidden|not )|(purposes|use) only|\bby[ -]nc\b/i,
    "NC",
  ],
  [/\bno[-\s]*deriv|\b(by|nc)[ -]nd\b/i, "ND"],
  [/\bshare[-\s]*alike|\b(by|nc)[ -]sa\b/i, "SA"],
];

function creativeCommons([, terms = "", version, port]: RegExpExecArray): string {
  const has = (pattern: RegExp, code: string): string => (pattern.test(terms) ? `-${code}` : "");
  const suffix = has(/nc|commercial/i, "NC") + has(/nd|deriv/i, "ND") + has(/sa|alike/i, "SA");
  // A national port is another licence, and no sure match for this one.
  return port ? "" : `CC-BY${suffix}-${version}`;
}

/** The SPDX id of the one licence that a rights statement grants; nothing if it names none, several, or exceptions. */
export const spdxIn = remembering((rights): string | undefined => {
  const ids = rights.split(/(?<=[.;!])\s+(?=[A-Z])|\n/).flatMap((sentence) => {
    const named = [
      ...[...sentence.matchAll(CC)].map(creativeCommons),
      ...OTHERS.flatMap(([pattern, id]) => (sentence.search(pattern) >= 0 ? [id] : [])),
    ];
    const hedged = /\b(not|no longer|except|unless|formerly|previously|only|some|parts?|similar|or)\b/i.test(sentence);
    return hedged ? named.map(() => "") : named;
  });
  const [id, another] = unique(ids);
  // Words that no pattern took for part of a name may still add a condition.
  const text = rights.replace(/\bcommercial (and|or) non-? ?commercial|non-? ?commercial (and|or) commercial/gi, "");
  const dropsCondition =
    id?.startsWith("CC") && CONDITIONS.some(([pattern, code]) => pattern.test(text) && !id.includes(`-${code}-`));
  return another === undefined && id && !dropsCondition ? id : undefined;
});

const load: (name: "spdx-license-ids" | "spdx-license-ids/deprecated.json") => string[] = createRequire(
  import.meta.url,
);

/** STAC's own words, of 1.1 and of 1.0. */
const STAC_WORDS = ["other", "proprietary", "various"];

/** The sentence that offers the id that was probably meant, or "". */
function nearestTo(given: string, ids: string[]): string {
  const fold = (text: string): string => text.toLowerCase().replace(/[\s_-]|v(?=\d)/g, "");
  const stem = fold(given);
  const isVersionOfIt = (id: string): boolean =>
    fold(id).startsWith(stem) && /^[\d.]*(only)?$/.test(fold(id).slice(stem.length));
  const meant = spdxIn(given) ?? ids.findLast(isVersionOfIt);
  return meant ? ` Did you mean "${meant}"?` : suggestion(given, [...ids, ...STAC_WORDS]);
}

/**
 * A licence that the user gave, spelt as SPDX does. `ID+` and `LicenseRef-…` are the only SPDX expressions that
 * STAC's schemas take, since they allow no space.
 *
 * @throws {HarvestError} if it is none
 */
export function checkedLicense(given: string): string {
  if (/^LicenseRef-[\w.-]+$/i.test(given)) return given;
  const ids = load("spdx-license-ids");
  const known = [...ids, ...load("spdx-license-ids/deprecated.json"), ...STAC_WORDS];
  const spellings = [...known, ...known.map((id) => `${id}+`)];
  const spelt = spellings.find((id) => id.toLowerCase() === given.toLowerCase());
  if (spelt) return spelt;

  const isCompound = /\s(OR|AND|WITH)\s/.test(given);
  const advice = isCompound ? " STAC's schemas take only one licence." : nearestTo(given, ids);
  const hint = "The ids are at https://spdx.org/licenses/. For any other terms give `other`, or LicenseRef-NAME.";
  throw new HarvestError("BAD_OPTION", `--license must be an SPDX id, not "${shorten(given, 80)}".${advice}`, { hint });
}
