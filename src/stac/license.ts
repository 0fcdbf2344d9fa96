import { unique } from "../common/lists.js";
import { remembering } from "../common/remember.js";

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
  return another === undefined && id ? id : undefined;
});
