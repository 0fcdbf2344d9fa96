// What archives hold besides plain CF. A convention is a file here and a line below.
import type { Convention } from "./convention.js";
import { dateNumbers } from "./date-numbers.js";
import { epic } from "./epic.js";
import { fvcom } from "./fvcom.js";
import { gdal } from "./gdal.js";
import { geometries } from "./geometries.js";
import { ghrsst } from "./ghrsst.js";
import { goesAbi, goesGlm } from "./goes.js";
import { hdfEos } from "./hdf-eos.js";
import { healpix } from "./healpix.js";
import { icon } from "./icon.js";
import { ioapi } from "./ioapi.js";
import { ferret, isoStrings, sinceMidnight } from "./loose-times.js";
import { madis } from "./madis.js";
import { monthLengths } from "./month-lengths.js";
import { mpas } from "./mpas.js";
import { oceanSites } from "./oceansites.js";
import { odim } from "./odim.js";
import { roms } from "./roms.js";
import { scrip } from "./scrip.js";
import { tropomi } from "./tropomi.js";
import { ugrid } from "./ugrid.js";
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
