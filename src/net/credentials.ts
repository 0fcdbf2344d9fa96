import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { decodeText } from "../common/decode.js";
import { own } from "../common/json.js";

/** A login for HTTP Basic, or a bearer token, and any further headers. */
export interface Credentials {
  user?: string;
  password?: string;
  token?: string;
  headers?: Record<string, string>;
}

/** Credentials for the start URL's host, and under `hosts` for others by name. */
export interface Auth extends Credentials {
  hosts?: Record<string, Credentials>;
}

function authorization({ user, password = "", token }: Credentials = {}): string | undefined {
  if (token) return `Bearer ${token}`;
  return user ? `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` : undefined;
}

/** The credentials in `<prefix>_USER`, `<prefix>_PASSWORD` and `<prefix>_TOKEN`. */
export function environmentCredentials(prefix: string): Credentials {
  const [user, password, token] = ["USER", "PASSWORD", "TOKEN"].map((name) => process.env[`${prefix}_${name}`]);
  return { user, password, token };
}

/** The logins of a `.netrc` by host name. Its `default` entry is under "". */
function parseNetrc(text: string): Map<string, Credentials> {
  const entries = text.replace(/^[ \t]*#.*$/gm, "").replace(/^[ \t]*macdef\s[^]*?(?:\n\r?\n|(?![^]))/gm, "");
  const words = (entries.match(/"(?:\\.|[^"\\])*"|\S+/g) ?? []).map((word) =>
    /^".*"$/s.test(word) ? word.slice(1, -1).replace(/\\(.)/g, "$1") : word,
  );
  const logins = new Map<string, Credentials>();
  let login: Credentials = {};
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === "machine" || word === "default") {
      const host = word === "default" ? "" : (words.shift()?.toLowerCase() ?? "");
      login = {};
      if (!logins.has(host)) logins.set(host, login);
    } else if (word === "login") login.user = words.shift();
    else if (word === "password") login.password = words.shift();
    else if (word === "account") words.shift();
  }
  return logins;
}

function loadNetrc(): Map<string, Credentials> {
  try {
    return parseNetrc(decodeText(readFileSync(process.env["NETRC"] ?? join(homedir(), ".netrc"))));
  } catch {
    return new Map();
  }
}

/**
 * Decides which headers prove who we are to a host.
 *
 * @param forHome credentials for `home` only, the first that is filled in winning
 */
export function credentialHeaders(
  home: URL,
  forHome: Credentials[],
  hosts: Record<string, Credentials> = {},
  useNetrc = true,
): (url: URL) => Record<string, string> {
  const netrc = useNetrc ? loadNetrc() : new Map<string, Credentials>();
  const known = new Map<string, Record<string, string>>();
  const headersFor = (host: string): Record<string, string> => {
    const atHome = host === home.hostname;
    const given = [own(hosts, host), ...(atHome ? forHome : [])];
    const inNetrc = [netrc.get(host), atHome ? netrc.get("") : undefined];
    const proof = [...given, ...inNetrc].map(authorization).find(Boolean);
    const extra = given.flatMap((credentials) => Object.entries(credentials?.headers ?? {}));
    const named = extra.map(([name, value]): [string, string] => [name.toLowerCase(), value]);
    return { ...(proof && { authorization: proof }), ...Object.fromEntries(named) };
  };
  return ({ hostname, protocol }) => {
    // A harvest that began encrypted never sends a secret in the clear.
    if (home.protocol === "https:" && protocol !== "https:") return {};
    const headers = known.get(hostname) ?? headersFor(hostname);
    known.set(hostname, headers);
    return headers;
  };
}

/** Reads `Name: value` lines. */
export const headerLines = (lines: readonly string[] = []): Record<string, string> =>
  Object.fromEntries(
    lines.map((line) => [line.slice(0, line.indexOf(":")).trim(), line.slice(line.indexOf(":") + 1).trim()]),
  );
