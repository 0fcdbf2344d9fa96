/** The page: a client of the STAC API that searches a tree and shows it on a map. */
import { nonEmptyText, type JsonObject } from "../../common/json.js";
import { plural } from "../../common/text.js";
import { failure, part } from "./dom.js";
import { CollectionIndex } from "./model.js";
import { COLLECTION_FIELDS } from "./panels/collections.js";
import { fetchApi, fetchCount, fetchLand, fetchPages, fetchStatus, reasonOf, Refused } from "./requests.js";
import { Views } from "./views.js";

/** The address holds all that was chosen, so nothing is lost by starting again. */
const cannotRead = (what: string, error: unknown): HTMLElement =>
  failure(`Cannot read ${what}. ${reasonOf(error)}`, () => location.reload());

/** While the index is being built, the server holds each request for a time and then says how far it is. */
async function landingPage(): Promise<JsonObject> {
  for (;;) {
    try {
      return await fetchApi("");
    } catch (error) {
      if (!(error instanceof Refused) || error.status !== 503) throw error;
      part("status").textContent = error.message;
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
}

async function fetchCollections(): Promise<JsonObject[]> {
  const documents: JsonObject[] = [];
  for await (const page of fetchPages("/collections", { fields: COLLECTION_FIELDS })) documents.push(...page.documents);
  return documents;
}

async function start(): Promise<void> {
  const root = await landingPage();
  document.title = part("title").textContent = nonEmptyText(root["title"]) ?? String(root["id"]);
  const [documents, queryables, total] = await Promise.all([
    fetchCollections(),
    fetchApi("/queryables"),
    fetchCount({}),
  ]);
  const status = fetchStatus().catch((error: unknown) => {
    part("problems").replaceChildren(cannotRead("the status", error));
    return undefined;
  });
  const views = new Views(new CollectionIndex(documents, status));
  views.form.offerVariables(queryables);
  views.follow();
  part("status").textContent = `${plural(total, "Item")} in ${plural(documents.length, "Collection")}`;
  fetchLand().then(
    (land) => views.map.showLand(land),
    (error: unknown) => part("map-note").after(cannotRead("the coastlines", error)),
  );
  const omitted = (await status)?.omissions.count;
  if (omitted) part("status").append(`; ${plural(omitted, "link")} not followed`);
}

start().catch((error: unknown) => part("status").replaceChildren(cannotRead("the tree", error)));
