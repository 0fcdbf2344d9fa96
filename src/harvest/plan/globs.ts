import { createRequire } from "node:module";
import type Picomatch from "picomatch";

const load: (name: "picomatch") => typeof Picomatch = createRequire(import.meta.url);

/** The globs of one flag. Each fits a path from any folder on, so `*.nc` and `2024/**` need no prefix. */
export class Globs {
  readonly #globs: { label: string; fits: (path: string) => boolean; used: boolean }[];

  /** @param deep whether a folder stands for all that is in it */
  constructor(flag: string, globs: string[] = [], deep = true) {
    this.#globs = globs.map((glob) => {
      const anchored = (glob.startsWith("/") ? glob.slice(1) : `**/${glob}`).replace(/\/$/, "");
      const fits = load("picomatch")(deep ? [anchored, `${anchored}/**`] : anchored, { dot: true });
      return { label: `${flag} "${glob}"`, fits, used: false };
    });
  }

  fit(...paths: string[]): boolean {
    const fitting = this.#globs.filter(({ fits }) => paths.some((path) => fits(path.replace(/^\/+/, ""))));
    for (const glob of fitting) glob.used = true;
    return fitting.length > 0;
  }

  get unused(): string[] {
    return this.#globs.filter(({ used }) => !used).map(({ label }) => label);
  }
}
