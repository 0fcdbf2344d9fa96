import { plural } from "../../common/text.js";
import type { Choices, ProductChoice } from "../../report/report.js";

/** Of a longer table, only so many products are shown without `--verbose`. */
const MOST_PRODUCTS = 25;

/** Two lines for each product: its id, size and title, then an example of its files and the reason. */
function productLines(products: ProductChoice[]): string[] {
  const counts = products.map(({ datasets }) => plural(datasets, "dataset"));
  const idWidth = Math.min(Math.max(...products.map(({ id }) => id.length)), 40);
  const countWidth = Math.max(...counts.map(({ length }) => length));
  return products.flatMap(({ id, title, files, reason }, index) => [
    `  ${id.padEnd(idWidth)}  ${counts[index]?.padStart(countWidth)}  ${title}`,
    `      ${files}: ${reason}`,
  ]);
}

/** What `--auto` chose, and why. */
export function choiceLines({ products, splits, sidecars, sidecarsLeftOut }: Choices, showAll: boolean): string[] {
  const shown = showAll ? products : products.slice(0, MOST_PRODUCTS);
  const lines = productLines(shown);
  if (shown.length < products.length)
    lines.push(`  … and ${products.length - shown.length} more; --verbose shows them.`);
  for (const [id, split] of Object.entries(splits)) lines.push(`${id} is large, so it is split by ${split}.`);
  if (lines.length > 0 && sidecars > 0) {
    const leftOut = sidecarsLeftOut ? `; ${sidecarsLeftOut} of them found no Collection with room` : "";
    lines.push(
      `Assets, not Items: ${plural(sidecars, "sidecar file")} (checksums, notes, indexes, quicklooks)${leftOut}.`,
    );
  }
  return products.length > 0 ? [`--auto found ${plural(products.length, "product")}:`, ...lines] : lines;
}
