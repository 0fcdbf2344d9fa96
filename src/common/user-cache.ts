import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

function cacheHome(): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME) return XDG_CACHE_HOME;
  if (process.platform === "win32" && LOCALAPPDATA) return LOCALAPPDATA;
  try {
    const home = homedir();
    return isAbsolute(home) ? join(home, process.platform === "darwin" ? "Library/Caches" : ".cache") : undefined;
  } catch {
    return undefined;
  }
}

/**
 * A path for what can be made again, where the system keeps such things. It may not exist yet.
 *
 * @returns nothing if the user has no home folder, as in many containers
 */
export function userCache(...names: string[]): string | undefined {
  const home = cacheHome();
  return home === undefined ? undefined : join(home, "tds2stac", ...names);
}
