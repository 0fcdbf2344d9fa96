/** Holds what the reader has chosen, and keeps the parts of the page in step with it. */
import { plural } from "../../common/text.js";
import { detailElements } from "./details.js";
import { button, find, make, part } from "./dom.js";
import { FilterForm } from "./filters.js";
import { CollectionList, ItemList } from "./lists.js";
import { FootprintMap } from "./map.js";
import { addEntry, byStart, emptyModel, isDuring, matching, type Row } from "./model.js";
import { problemElements, skippedElement } from "./problems.js";
import { fetchDetails, fetchIndex, fetchLand, fetchProblems, reasonOf, stacUrl } from "./requests.js";
import { showTimeline } from "./timeline.js";

/** While a tree arrives, the page is drawn again this often, or so that drawing takes a tenth of the time. */
const REDRAW_MS = 1000;

const model = emptyModel();
const chosen: { group?: number; shape?: number; row?: Row } = {};
let isSorted = true;
let hasMoved = false;

const form = new FilterForm(refilter, () => {
  chosen.group = chosen.shape = undefined;
  refilter();
  map.fitAll();
});
const map = new FootprintMap(pickShape, () => {
  hasMoved = true;
  if (!form.followsMap) return;
  items.rewind();
  draw();
});
const items = new ItemList((row) => void openItem(row));
const collections = new CollectionList((group) => {
  chosen.group = chosen.group === group ? undefined : group;
  chosen.shape = undefined;
  refilter();
  if (!form.followsMap) map.fitAll();
});

/** @returns the Items that match */
function draw(): Row[] {
  if (!isSorted) model.rows.sort(byStart);
  isSorted = true;
  const filter = { ...form.read(map.area), shape: chosen.shape };
  const isInGroup = ({ group }: Row): boolean => chosen.group === undefined || group === chosen.group;
  const atAnyTime = matching(model, filter);
  const inAnyGroup = atAnyTime.filter((row) => isDuring(filter, row));
  const rows = inAnyGroup.filter(isInGroup);
  form.offerVariables(model.variableNames);
  collections.show(model, inAnyGroup, chosen.group);
  items.show(rows, model.rows.length);
  map.show(model, rows);
  showTimeline(model, atAnyTime.filter(isInGroup), filter, (from, to) => {
    form.setDays(from, to);
    refilter();
  });
  part("any-shape").hidden = chosen.shape === undefined;
  return rows;
}

function refilter(): Row[] {
  if (chosen.row) showPane(undefined);
  items.rewind();
  return draw();
}

function pickShape(shape: number): void {
  chosen.shape = shape;
  const [only, ...others] = refilter();
  if (!only || others.length > 0) return;
  chosen.shape = undefined;
  draw();
  void openItem(only);
}

/** Shows an Item's pane, or with no Item the list. */
function showPane(row: Row | undefined): void {
  chosen.row = row;
  part("details").hidden = !row;
  part("listing").hidden = Boolean(row);
  map.highlight(row?.shape === undefined ? undefined : model.shapes[row.shape]);
}

function closeItem(): void {
  const { row } = chosen;
  if (!row) return;
  showPane(undefined);
  items.focus(row);
}

async function openItem(row: Row): Promise<void> {
  const heading = Object.assign(make("h2", "", row.title ?? row.id), { tabIndex: -1 });
  const waiting = make("p", "muted", "Reading…");
  part("details").replaceChildren(button(closeItem, "← Back to the list"), heading, waiting);
  showPane(row);
  part("results").scrollTop = 0;
  heading.focus();
  try {
    const details = await fetchDetails(row.path);
    waiting.replaceWith(...detailElements(row.path, details));
    const shape = row.shape === undefined ? undefined : model.shapes[row.shape];
    if (shape && chosen.row === row) map.highlight({ ...shape, geometry: details.geometry });
  } catch (error) {
    waiting.replaceWith(make("p", "error", `Cannot read ${row.path}: ${reasonOf(error)}. Reload the page.`));
  }
}

function showHeader(): void {
  const { root, groups, rows, end } = model;
  if (root) {
    document.title = part("title").textContent = root.title;
    find("root", HTMLAnchorElement).href = stacUrl(root.path).href;
  }
  const counts = `${plural(rows.length, "Item")} in ${plural(groups.length, "Collection")}`;
  const missing = end?.skipped ? `; ${plural(end.skipped, "link")} not followed` : "";
  part("status").textContent = end ? counts + missing : `Reading the tree… ${counts} so far`;
}

async function loadTree(): Promise<void> {
  let due = performance.now() + REDRAW_MS / 2;
  for await (const entries of fetchIndex()) {
    for (const entry of entries) addEntry(model, entry);
    isSorted = false;
    const now = performance.now();
    if (now < due) continue;
    showHeader();
    draw();
    due = now + Math.max(REDRAW_MS, 10 * (performance.now() - now));
  }
  if (!model.end) throw new Error("the answer was cut off");
  draw();
  if (!hasMoved) map.fitAll();
  if (model.end.skipped > 0) part("skipped").append(skippedElement(model.skipped, model.end.skipped));
  showHeader();
}

const failure = (what: string, error: unknown): HTMLElement =>
  make("span", "error", `Cannot read ${what}: ${reasonOf(error)}. Reload the page.`);

part("any-shape").addEventListener("click", () => {
  chosen.shape = undefined;
  items.focus(refilter()[0]);
});
part("results").addEventListener("keydown", ({ key }) => key === "Escape" && closeItem());

loadTree().catch((error: unknown) => part("status").replaceChildren(failure("the whole tree", error)));
fetchLand().then(
  (land) => map.showLand(land),
  (error: unknown) => part("map-note").after(failure("the coastlines", error)),
);
fetchProblems().then(
  (groups) => part("problems").replaceChildren(...problemElements(groups)),
  (error: unknown) => part("problems").replaceChildren(failure("the problems", error)),
);
