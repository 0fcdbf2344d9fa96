/** The page: a client of the STAC API that searches a tree and shows it on a map. */
import type { JsonObject } from "../../common/json.js";
import { plural } from "../../common/text.js";
import { make, part } from "./dom.js";
import { CollectionIndex, nonEmptyText } from "./model.js";
import { problemElements } from "./panels/problems.js";
import { fetchApi, fetchLand, fetchPage, fetchPages, fetchProblems, reasonOf, Refused } from "./requests.js";
import { Views } from "./views.js";

const failure = (what: string, error: unknown): HTMLElement =>
  make("span", "error", `Cannot read ${what}. ${reasonOf(error)}`);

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

async function fetchCollections(): Promise<CollectionIndex> {
  const documents: JsonObject[] = [];
  const fields = "id,title,description,license,tds2stac:rights,links";
  for await (const page of fetchPages("/collections", { fields })) documents.push(...page.documents);
  return new CollectionIndex(documents);
}

async function start(): Promise<void> {
  const root = await landingPage();
  document.title = part("title").textContent = nonEmptyText(root["title"]) ?? String(root["id"]);
  const [collections, queryables, all, problems] = await Promise.all([
    fetchCollections(),
    fetchApi("/queryables"),
    fetchPage("/search", { limit: "1", fields: "id" }),
    fetchProblems(),
  ]);
  const views = new Views(collections);
  views.form.offerVariables(queryables);
  views.follow();
  const { count } = problems.omissions;
  const counts = `${plural(all.total ?? 0, "Item")} in ${plural(collections.byId.size, "Collection")}`;
  part("status").textContent = count > 0 ? `${counts}; ${plural(count, "link")} not followed` : counts;
  part("problems").replaceChildren(...problemElements(problems));
  await fetchLand().then(
    (land) => views.map.showLand(land),
    (error: unknown) => part("map-note").after(failure("the coastlines", error)),
  );
}

start().catch((error: unknown) => part("status").replaceChildren(failure("the tree", error)));
