// Opens a file in whichever of netCDF's formats it has.
import { FormatError, type Bytes } from "./bytes.js";
import type { ClassicVariable } from "./classic/header.js";
import { isClassic, openClassic } from "./classic/index.js";
import type { FileContents } from "./declared.js";
import { findHdf5, type Hdf5File } from "./hdf5/file.js";
import { openHdf5 } from "./hdf5/index.js";
import type { Hdf5Variable } from "./hdf5/netcdf4.js";

export type NetcdfFile =
  | ({ format: "classic" } & FileContents<ClassicVariable>)
  | ({ format: "hdf5"; hdf5: Hdf5File } & FileContents<Hdf5Variable>);

export async function openNetcdf(bytes: Bytes): Promise<NetcdfFile> {
  if (bytes.size === 0) throw new FormatError("REFUSED", "is empty");
  if (isClassic(await bytes.slice(0, Math.min(4, bytes.size))))
    return { format: "classic", ...(await openClassic(bytes)) };
  const hdf5 = await findHdf5(bytes);
  if (!hdf5) throw new FormatError("REFUSED", "is not a netCDF file");
  return { format: "hdf5", hdf5, ...(await openHdf5(hdf5)) };
}
