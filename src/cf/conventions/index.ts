// What archives hold besides plain CF. A convention is a function in a file here, and a line below.
import type { Convention } from "./convention.js";
import { dateNumbers } from "./date-numbers.js";
import { gdal } from "./gdal.js";
import { geometries } from "./geometries.js";
import { hdfEos } from "./hdf-eos.js";
import { healpix } from "./healpix.js";
import { epic, madis, oceanSites } from "./in-situ.js";
import { ioapi } from "./ioapi.js";
import { ferret, isoStrings, sinceMidnight } from "./loose-times.js";
import { fvcom, icon, mpas, roms, scrip, ugrid } from "./meshes.js";
import { monthLengths } from "./month-lengths.js";
import { odim } from "./odim.js";
import { ghrsst, goesAbi, goesGlm, tropomi } from "./satellites.js";
import { wrf } from "./wrf.js";

/** Each may overrule those before it. */
export const CONVENTIONS: readonly Convention[] = [
  monthLengths,
  ferret,
  sinceMidnight,
  isoStrings,
  dateNumbers,
  geometries,
  healpix,
  gdal,
  scrip,
  icon,
  mpas,
  ugrid,
  fvcom,
  roms,
  wrf,
  ioapi,
  epic,
  oceanSites,
  madis,
  ghrsst,
  tropomi,
  goesAbi,
  goesGlm,
  odim,
  hdfEos,
];
