import type { Metrics } from "./cluster/metrics.js";
import { runHarvest, type StageMaker, type Wiring } from "./harvest/harvest.js";
import type { Settings } from "./harvest/options/index.js";
import { wantsCubes } from "./harvest/options/collections.js";
import { hasPictures } from "./picture/asset.js";
import type { Report } from "./report/report.js";
import { withRunLog } from "./status/runs.js";
import { CUBES_FILE } from "./tree/files.js";

/** A tree that has had cubes needs the stage too, to take them away. */
const cubeStage: StageMaker = async ({ files, ledger, report }, settings, http) => {
  if (!wantsCubes(settings) && !files.exists(CUBES_FILE)) return undefined;
  const { CubeStage } = await import("./cube/cubes.js");
  const undescribed = (collection: string): string[] => ledger.datasets.undescribed(collection);
  return new CubeStage({ files, source: ledger.source, undescribed, http, settings, report });
};

const pictureStage: StageMaker = async ({ files, ledger, report }, settings, http) => {
  const isWanted = [settings, ...(settings.collections ?? [])].some((options) => options.collectionThumbnail);
  if (!isWanted && !hasPictures(files)) return undefined;
  const { updatePictures } = await import("./picture/pictures.js");
  return { update: () => updatePictures({ files, source: ledger.source, http, settings, report }) };
};

function measured(settings: Settings, metrics: Metrics): Settings {
  return {
    ...settings,
    onItem(change) {
      metrics.item(change.change);
      settings.onItem?.(change);
    },
    onProblem(problem) {
      if (problem.severity === "error") metrics.failure(problem.code);
      settings.onProblem?.(problem);
    },
  };
}

async function harvestAnywhere(url: string, settings: Settings): Promise<Report> {
  const { redis: address, metricsPort, metricsHost } = settings;
  const metrics = metricsPort
    ? await (await import("./cluster/metrics.js")).serveMetrics(metricsPort, metricsHost)
    : undefined;
  const wiring: Wiring = { http: { observe: metrics?.request }, lastStages: [cubeStage, pictureStage] };
  if (address) {
    const { clusterExecutor } = await import("./cluster/coordinator.js");
    wiring.executor = (setup, start, report) => clusterExecutor({ address, setup, url: start, report, metrics });
  }
  return runHarvest(url, metrics ? measured(settings, metrics) : settings, wiring).finally(metrics?.close);
}

/** A harvest with the optional parts that its settings ask for, each loaded only then. */
async function harvestWithParts(url: string, settings: Settings): Promise<Report> {
  const run = (): Promise<Report> => harvestAnywhere(url, settings);
  if (!settings.publish?.length) return run();
  return (await import("./publish/after-harvest.js")).harvestAndPublish(settings, run);
}

export const harvestWith = (url: string, settings: Settings): Promise<Report> =>
  withRunLog(url, settings, (logged) => harvestWithParts(url, logged));
