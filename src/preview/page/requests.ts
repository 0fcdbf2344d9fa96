/** Talks to the preview server, whose answers have the types in wire.ts. */
import type { Position } from "../../geo/types.js";
import type { Entry, ItemDetails, ProblemGroup } from "../wire.js";

// oxlint-disable-next-line typescript/no-unsafe-return
const parseOwn = <T>(text: string): T => JSON.parse(text);

const encoded = (path: string): string => path.split("/").map(encodeURIComponent).join("/");

export const stacUrl = (path: string): URL => new URL(`stac/${encoded(path)}`, location.href);

export const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

async function get(path: string): Promise<Response> {
  const response = await fetch(path).catch(() => Promise.reject(new Error("tds2stac serve does not answer")));
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response;
}

const getJson = async <T>(path: string): Promise<T> => parseOwn<T>(await (await get(path)).text());

export const fetchLand = (): Promise<Position[][][]> => getJson("page/land.json");
export const fetchProblems = (): Promise<ProblemGroup[] | null> => getJson("data/problems");
export const fetchDetails = (path: string): Promise<ItemDetails> => getJson(`data/item/${encoded(path)}`);

/** The index as it arrives, so that a large tree can be used while it is still being read. */
export async function* fetchIndex(): AsyncGenerator<Entry[]> {
  const reader = (await get("data/index")).body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop() ?? "";
    yield lines.map((line) => parseOwn<Entry>(line));
  }
}
