import { HarvestError } from "../common/errors.js";
import { percentDecode } from "../common/text.js";

const SECRET_PARAMETER =
  /^(\w+[_-])?(token|api[_-]?key|key|secret|password|passwd|pwd|auth|signature|sig|jwt|ticket)$/i;
const isSecret = (pair: string): boolean => SECRET_PARAMETER.test(percentDecode(pair.split("=", 1).join("")));

/** What was typed into a URL that must not be stored or shown. */
interface UrlSecrets {
  user?: string;
  password?: string;
  /** Parameters such as `token=…`, still encoded. */
  query: string[];
}

/** A URL without its login, its secret parameters and its servlet session. */
export function withoutSecrets(url: URL): string {
  const { href } = url;
  if (!/[@?;]/.test(href)) return href;
  const clean = new URL(href);
  clean.username = clean.password = "";
  clean.pathname = clean.pathname.replace(/;jsessionid=[^/]*/i, "");
  clean.search = clean.search
    .slice(1)
    .split("&")
    .filter((pair) => !isSecret(pair))
    .join("&");
  return clean.href;
}

/** Hides logins and secret parameters in any text that may quote a URL, even a broken one. */
export const maskSecrets = (text: string): string =>
  text
    .replace(/(^|\/\/|\s)[^\s/@:]*:[^\s]*@/g, "$1")
    .replace(/(?<=[?&])[^\s&=?]+=[^\s&]*/g, (pair) => (isSecret(pair) ? `${pair.split("=", 1).join("")}=***` : pair));

/** Splits a URL that a person typed into its public part and its secrets. */
export function splitSecrets(typed: string): { url: string; secrets: UrlSecrets } {
  const url = URL.parse(typed.trim());
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new HarvestError("BAD_URL", `"${maskSecrets(typed)}" is not an http or https address.`);
  }
  const query = url.search.slice(1).split("&").filter(isSecret);
  const login = url.username ? { user: percentDecode(url.username), password: percentDecode(url.password) } : {};
  return { url: withoutSecrets(url), secrets: { ...login, query } };
}
