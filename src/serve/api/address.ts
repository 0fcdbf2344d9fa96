/** The address by which a client reached the server, which a proxy in between reports in headers. */
import { BadQuery, quoted } from "../../search/query.js";

/** Each proxy adds a value, and the first is the client's own. */
const firstOf = (header: string | null): string | undefined => header?.split(",")[0]?.trim() || undefined;

/** The path that the proxy takes off, without a last slash, or "". */
export function prefixOf(headers: Headers): string {
  const segments = (firstOf(headers.get("x-forwarded-prefix")) ?? "").split(/[/\\]/).filter(Boolean);
  return segments.map((segment) => `/${segment.replace(/[^\w%.~!$&'()*+;=:@-]/g, encodeURIComponent)}`).join("");
}

/** The address of the page, without a last slash. The headers shape only the links of their own answer. */
export function siteOf(headers: Headers): string {
  const forwarded = firstOf(headers.get("forwarded")) ?? "";
  const reported = (name: string): string | undefined =>
    new RegExp(`(?:^|;)\\s*${name}="?([^";]+)`, "i").exec(forwarded)?.[1] ??
    firstOf(headers.get(`x-forwarded-${name}`));
  const address = `${reported("proto") ?? "http"}://${reported("host") ?? headers.get("host")}`;
  const url = /^https?:/i.test(address) ? URL.parse(address) : null;
  if (!url) throw new BadQuery(`The forwarding headers give the address ${quoted(address)}, which is not one.`);
  url.port ||= reported("port") ?? "";
  return url.origin + prefixOf(headers);
}
