import { own } from "../common/json.js";
import { loadNetrc } from "./netrc.js";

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
    const candidates = [
      own(hosts, host),
      ...(atHome ? forHome : []),
      netrc.get(host),
      atHome ? netrc.get("") : undefined,
    ];
    const proof = candidates.map(authorization).find(Boolean);
    const extra = [own(hosts, host), ...(atHome ? forHome : [])].flatMap((given) =>
      Object.entries(given?.headers ?? {}),
    );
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
