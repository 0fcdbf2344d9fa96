import { runHarvest } from "./harvest/harvest.js";
import type { Settings } from "./harvest/options/index.js";
import type { Report } from "./harvest/report.js";

/** A harvest with the optional parts that its settings ask for, each loaded only then. */
export async function harvestWith(url: string, settings: Settings): Promise<Report> {
  return runHarvest(url, settings);
}
