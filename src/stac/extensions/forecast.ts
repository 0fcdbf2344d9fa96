import { compact } from "../../common/json.js";
import { hasField, type Extension } from "./extension.js";

/** In hours, as forecasters count; nothing if `to` is the earlier. */
function durationBetween(from: string, to: string): string | undefined {
  const seconds = Math.round((Date.parse(to) - Date.parse(from)) / 1000);
  if (!(seconds >= 0)) return undefined;
  if (seconds % 3600 === 0) return `PT${seconds / 3600}H`;
  return seconds % 60 === 0 ? `PT${seconds / 60}M` : `PT${seconds}S`;
}

export const forecast: Extension = {
  name: "forecast",
  version: "v0.2.0",
  isUsed: hasField("forecast:reference_datetime"),
  item({ properties }, { description: { referenceTime, time } }) {
    if (!referenceTime) return;
    const fields = {
      "forecast:reference_datetime": referenceTime,
      "forecast:horizon": time && durationBetween(referenceTime, time.start),
      "forecast:duration": time && time.start !== time.end ? durationBetween(time.start, time.end) : undefined,
    };
    Object.assign(properties, compact(fields));
  },
};
