/** The classes that deal with services and tag configs. */
import { readConfig } from "../../common/config-file.js";
import { HarvestError } from "../../common/errors.js";
import { DatasetClient } from "../../describe/documents.js";
import { connect } from "../../harvest/connect.js";
import { readStart } from "../../harvest/inspect.js";
import type { Settings } from "../../harvest/options/index.js";
import { compileRules } from "../../rules/compile.js";
import { evaluateRules, servicesOf } from "../../rules/evaluate.js";
import { SERVICE_BY_ROOT } from "../../rules/rule.js";
import type { XmlElement } from "../../xml/element.js";
import { parseXml } from "../../xml/parse.js";
import { callOf, requireKeywords, type Arguments } from "../call.js";
import { words } from "../keys.js";
import type { CommonProperties, HarvestingVars } from "../options.js";
import { withSession } from "../session.js";

const LIST = { name: "new WebServiceListScraper", parameters: words("url logger_properties requests_properties") };

/** Lists the names of the services that a catalog offers. */
export class WebServiceListScraper {
  readonly aslist: () => Promise<string[]>;

  constructor(...values: Arguments<"url", CommonProperties>) {
    const call = callOf(LIST, "url", values);
    this.aslist = () =>
      withSession(call, async ({ settings }) => (await readStart(call.first, settings())).listing.services);
  }
}

const FILE_LIST = { name: "new JSONFileWebServiceListScraper", parameters: words("json_file logger_properties") };

/** Lists the services that the rules of a tag config read. */
export class JSONFileWebServiceListScraper {
  readonly load_and_process_json: () => Promise<string[]>;

  constructor(...values: Arguments<"json_file", CommonProperties>) {
    const call = callOf(FILE_LIST, "json_file", values);
    this.load_and_process_json = () =>
      withSession(call, async ({ warn }) => {
        const file = await readConfig(call.first, "json_file", warn);
        return servicesOf(compileRules(file, undefined, warn));
      });
  }
}

const CONTENT = {
  name: "new WebServiceContentScraper",
  parameters: words("root service_url json_file extensions_list harvesting_vars logger_properties"),
};

async function fetchRoot(typed: string, settings: Settings): Promise<XmlElement> {
  const { url, http } = connect(typed, settings);
  return new DatasetClient(http, settings).xml(url, "rules", (root) => root).finally(() => http.close());
}

type ContentOptions = CommonProperties & {
  /** The tag config, as a path or as its content. */
  json_file: string | object;
  /** The groups to run after `main_metadata`; all of them if not given. */
  extensions_list?: readonly string[] | null;
  /** The document's XML, if it need not be fetched. */
  root?: string | Uint8Array | null;
  /** An object to fill in, as in Python. */
  harvesting_vars?: HarvestingVars | null;
};

/** Runs the rules of a tag config on one service document, such as a dataset's NcML. */
export class WebServiceContentScraper {
  /** @returns the variables that the rules set */
  readonly run: () => Promise<HarvestingVars>;

  constructor(...values: Arguments<"service_url", ContentOptions>) {
    const call = callOf(CONTENT, "service_url", values);
    requireKeywords(CONTENT, call.keywords, ["json_file"]);
    const { json_file, extensions_list, root: xml, harvesting_vars } = call.keywords;
    this.run = () =>
      withSession(call, async (session) => {
        const settings = session.settings();
        const file = await readConfig(json_file, "json_file", session.warn);
        const rules = compileRules(file, extensions_list ?? undefined, session.warn);
        const root = xml ? parseXml(Buffer.from(xml), "root", settings) : await fetchRoot(call.first, settings);
        const service = SERVICE_BY_ROOT.get(root.name);
        if (!service)
          throw new HarvestError("WRONG_DOCUMENT", `No rule can read a document with the root <${root.name}>.`);
        const { variables } = evaluateRules(rules, new Map([[service, root]]));
        return Object.assign(harvesting_vars ?? {}, variables);
      });
  }
}
