/** The buttons that copy URLs and Python. */
import type { JsonObject } from "../../../common/json.js";
import { plural } from "../../../common/text.js";
import type { SearchParameters } from "../choice.js";
import { button, make } from "../dom.js";
import { itemPython, searchPython, urlsOf } from "./exports.js";
import { API_URL, fetchPages, reasonOf } from "../requests.js";

/** A page that is not on HTTPS or this machine has no clipboard. */
async function wasCopied(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/** What is copied is also shown, to be read before it is run. */
function actions(urls: () => Promise<string[]> | string[], code: string): HTMLElement {
  const note = Object.assign(make("span", "muted"), { role: "status" });
  const shown = Object.assign(make("textarea", ""), {
    hidden: true,
    readOnly: true,
    rows: 7,
    ariaLabel: "Copied text",
  });

  async function copy(text: string, what: string): Promise<void> {
    shown.value = text;
    shown.hidden = text === "";
    if (text === "") note.textContent = "There is no data asset.";
    else if (await wasCopied(`${text}\n`)) note.textContent = `Copied ${what}.`;
    else {
      note.textContent = `Copy ${what} from here.`;
      shown.select();
    }
  }

  async function copyUrls(): Promise<void> {
    note.textContent = "Reading…";
    try {
      const all = await urls();
      await copy(all.join("\n"), plural(all.length, "URL"));
    } catch (error) {
      note.textContent = reasonOf(error);
    }
  }

  const buttons = [
    button(() => void copyUrls(), "Copy URLs"),
    button(() => void copy(code, "the code"), "Copy Python"),
  ];
  return make("div", "", make("div", "actions", ...buttons, note), shown);
}

export const itemActions = (item: JsonObject): HTMLElement => actions(() => urlsOf(item), itemPython(item));

export function resultActions(parameters: SearchParameters, first: JsonObject): HTMLElement {
  async function urls(): Promise<string[]> {
    const all: string[] = [];
    for await (const { documents } of fetchPages("/search", { ...parameters, sortby: "datetime", fields: "assets" }))
      all.push(...documents.flatMap(urlsOf));
    return all;
  }
  return actions(urls, searchPython(API_URL, parameters, first));
}
