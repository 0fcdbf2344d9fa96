import { asPositions } from "../coordinates/projected.js";
import { baseName, numbersIn } from "../variable.js";
import { regularAxis, type Convention } from "./convention.js";

/** xarray keeps the grid mapping of a raster that it has averaged away, so the dimensions must pass for rows and columns. */
const ROWS = /^(n?y(c|_?dim|\d+)?|lat\w*|n?rows?|lines?|northings?|height|(phony_)?dim_?\d+|\d+)$/i;
const COLUMNS = /^(n?x(c|_?dim|\d+)?|lon\w*|n?col\w*|samples?|pixels?|eastings?|width|(phony_)?dim_?\d+|\d+)$/i;

/** A raster with no axes, placed by the `GeoTransform` that GDAL writes on its grid mapping. */
export const gdal: Convention = (structure, found) => {
  if (found.positions.length > 0 || found.projected) return undefined;
  for (const raster of structure.data) {
    const [mapping] = structure.referenced(raster, "grid_mapping");
    const [left, width, xSkew, top, ySkew, height] = numbersIn(mapping?.attributes["GeoTransform"]);
    const [rows, columns] = raster.shape?.slice(-2) ?? [];
    const [yName = "", xName = ""] = raster.dimensions.slice(-2);
    if (!mapping || !rows || !columns || !width || !height || xSkew || ySkew) continue;
    if (!ROWS.test(baseName(yName)) || !COLUMNS.test(baseName(xName))) continue;
    const x = regularAxis(xName, columns, (left ?? 0) + width / 2, width, "");
    const y = regularAxis(yName, rows, (top ?? 0) + height / 2, height, "");
    const geographic = asPositions({ x, y, mapping });
    return geographic ? { positions: [geographic] } : { projected: { x, y, mapping } };
  }
  return undefined;
};
