/** The buttons that copy URLs and Python. */
import type { JsonObject } from "../../../common/json.js";
import { plural } from "../../../common/text.js";
import { filtersIn, parametersOf, type Choice } from "../choice.js";
import { button, make } from "../dom.js";
import { cubePython, itemPython, searchPython, urlsOf } from "./exports.js";
import type { CollectionIndex } from "../model.js";
import { API_URL, fetchPage, fetchPages, reasonOf } from "../requests.js";

/** A page that is not on HTTPS or this machine has no clipboard. */
async function wasCopied(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/** A button's label, and what makes its text and says what that is. */
type Action = [label: string, make: () => Promise<[text: string, what: string]> | [text: string, what: string]];

/** What is copied is also shown, to be read before it is run. */
function actions(...offered: Action[]): HTMLElement {
  const note = Object.assign(make("span", "muted"), { role: "status" });
  const shown = Object.assign(make("textarea", ""), {
    hidden: true,
    readOnly: true,
    rows: 7,
    ariaLabel: "Copied text",
  });

  async function copy([, makeText]: Action): Promise<void> {
    note.textContent = "Reading…";
    const [text, what] = await makeText();
    shown.value = text;
    shown.hidden = text === "";
    if (text === "") note.textContent = "There is no data asset.";
    else if (await wasCopied(`${text}\n`)) note.textContent = `Copied ${what}.`;
    else {
      note.textContent = `Copy ${what} from here.`;
      shown.select();
    }
  }

  const fail = (error: unknown): void => void (note.textContent = reasonOf(error));
  const buttons = offered.map((action) => button(() => void copy(action).catch(fail), action[0]));
  const element = make("div", "", make("div", "actions", ...buttons, note), shown);
  element.addEventListener("reset", () => {
    note.textContent = "";
    shown.hidden = true;
  });
  return element;
}

const listed = (urls: string[]): [string, string] => [urls.join("\n"), plural(urls.length, "URL")];

export const itemActions = (item: JsonObject): HTMLElement =>
  actions(["Copy URLs", () => listed(urlsOf(item))], ["Copy Python", () => [itemPython(item), "the code"]]);

export const cubeActions = (cube: JsonObject): HTMLElement =>
  actions(["Copy Python", () => [cubePython(cube), "the code"]]);

async function resultUrls(choice: Choice): Promise<[string, string]> {
  const all: string[] = [];
  const parameters = { ...parametersOf(choice), sortby: "datetime", fields: "assets" };
  for await (const { documents } of fetchPages("/search", parameters)) all.push(...documents.flatMap(urlsOf));
  return listed(all);
}

/** A Collection by itself stands for its cube, or failing that for its longest series. */
async function resultPython(choice: Choice, collections: CollectionIndex): Promise<[string, string]> {
  const { collection = "" } = choice;
  const isWhole = filtersIn(choice).join() === "collection";
  const [cube] = isWhole ? collections.cubesOf(collection) : [];
  if (cube) return [cubePython(cube), "the code that opens the cube"];
  const all = (await collections.statusOf(collection))?.series ?? [];
  const [longest] = all.filter(({ isStated }) => isStated).sort((a, b) => b.items - a.items);
  const series = choice.series ?? (isWhole || all.length === 1 ? longest?.id : undefined);
  const parameters = parametersOf({ ...choice, series });
  const { documents, total = 0 } = await fetchPage("/search", { ...parameters, sortby: "datetime", limit: "1" });
  const isSeries = total > 1 && collection !== "" && series?.includes(",") === false;
  const code = documents[0] ? searchPython(API_URL, parameters, documents[0], isSeries) : "";
  return [code, isSeries ? `the code that opens a series of ${plural(total, "file")}` : "the code"];
}

/**
 * A `reset` event on it takes away what was last copied.
 *
 * @param current is asked at the click, since a filter may have been typed just before
 */
export const resultActions = (current: () => Choice, collections: CollectionIndex): HTMLElement =>
  actions(["Copy URLs", () => resultUrls(current())], ["Copy Python", () => resultPython(current(), collections)]);
