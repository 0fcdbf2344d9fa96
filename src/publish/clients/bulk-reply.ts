/** `bulk_items` answers 200 even if it stored nothing. What it did is in the body, in a form of each back end's own. */
import { listOf, objectOf, parseObject, type JsonObject } from "../../common/json.js";

/** stac-fastapi 7 counts, and names the Items that failed: `{ received, success, skipped, errors: [{ id, msg }] }`. */
function storedByCounts({ success, errors }: JsonObject, ids: string[]): string[] {
  if (typeof success !== "number") {
    const hasErrors = Array.isArray(errors) ? errors.length > 0 : Boolean(errors);
    return hasErrors ? [] : ids;
  }
  const failed = new Set(listOf(errors).map((error) => objectOf(error)["id"]));
  const others = ids.filter((id) => !failed.has(id));
  return others.length === success ? others : [];
}

/** Earlier ones send a sentence, such as "Successfully added/updated 198 Items. 2 errors occurred." */
function storedBySentence(sentence: string, ids: string[]): string[] {
  const [, stored] = /(\d+) items/i.exec(sentence) ?? [];
  const isShort = stored !== undefined && Number(stored) !== ids.length;
  const hasErrors = /[1-9]\d* errors?\b|^"?No items/i.test(sentence);
  return isShort || hasErrors ? [] : ids;
}

/** Those of the ids sent that surely were stored. It is none if some failed and the reply does not say which. */
export function storedIds(body: string, ids: string[]): string[] {
  const reply = parseObject(body);
  return reply ? storedByCounts(reply, ids) : storedBySentence(body, ids);
}
