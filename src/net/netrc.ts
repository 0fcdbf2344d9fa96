import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { decodeText } from "../common/decode.js";

interface Login {
  user?: string;
  password?: string;
}

/** The logins of a `.netrc` by host name. Its `default` entry is under "". */
function parseNetrc(text: string): Map<string, Login> {
  const entries = text.replace(/^[ \t]*#.*$/gm, "").replace(/^[ \t]*macdef\s[^]*?(?:\n\r?\n|(?![^]))/gm, "");
  const words = (entries.match(/"(?:\\.|[^"\\])*"|\S+/g) ?? []).map((word) =>
    /^".*"$/s.test(word) ? word.slice(1, -1).replace(/\\(.)/g, "$1") : word,
  );
  const logins = new Map<string, Login>();
  let login: Login = {};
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

export function loadNetrc(): Map<string, Login> {
  try {
    return parseNetrc(decodeText(readFileSync(process.env["NETRC"] ?? join(homedir(), ".netrc"))));
  } catch {
    return new Map();
  }
}
