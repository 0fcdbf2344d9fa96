import { compact } from "../../common/json.js";
import { tidy } from "../../common/text.js";
import { hasField, type Extension } from "./extension.js";

export const projection: Extension = {
  name: "projection",
  version: "v2.0.0",
  isUsed: hasField("proj:code", "proj:wkt2", "proj:shape", "proj:transform"),
  item({ properties }, { description: { crs } }) {
    if (!crs?.code && !crs?.wkt2) return;
    const fields = {
      "proj:code": crs.code,
      "proj:wkt2": crs.wkt2 && tidy(crs.wkt2),
      "proj:shape": crs.shape,
      "proj:transform": crs.transform,
    };
    Object.assign(properties, compact(fields));
  },
};
