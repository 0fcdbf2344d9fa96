import { once } from "node:events";
import { checkOptions } from "../../options/check.js";
import { SERVE_OPTIONS } from "../../serve/options.js";
import { startServer } from "../../serve/server.js";
import { EXIT, type Invocation } from "./command.js";

export async function serveCommand({ args: [dir = ""], flags, terminal, signal }: Invocation): Promise<number> {
  const settings = checkOptions(SERVE_OPTIONS, flags);
  const { url, catalog, api, isLocal, close } = await startServer(dir, settings, (level, message) => {
    if (level !== "debug") terminal.log(level, `${level === "warn" ? "warning" : "error"}: ${message}`);
    else if (terminal.options.verbose) terminal.note(message);
  });
  try {
    if (terminal.options.json) await terminal.printJson({ url, catalog, api });
    else await terminal.print(`Map:  ${url}`, `STAC: ${catalog}`, `API:  ${api}`);
    if (!isLocal)
      terminal.log("warn", `warning: Anyone who can reach ${settings.host} can read the tree, with no login.`);
    terminal.note("Press Ctrl-C to stop.");
    if (!signal.aborted) await once(signal, "abort");
  } finally {
    await close();
  }
  return EXIT.done;
}
