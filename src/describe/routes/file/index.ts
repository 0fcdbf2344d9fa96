// Opens the file itself, by HTTP ranges. That costs the server no more than any download, and needs no service.
import { Refusal } from "../../../net/refusal.js";
import { accessTo } from "../../../thredds/services.js";
import type { Route } from "../route.js";
import { isClassic, openClassic } from "./classic.js";
import { isHdf5, openHdf5 } from "./hdf5/index.js";
import { RemoteFile } from "./remote-file.js";

export const download: Route = {
  source: "file",
  addresses: (dataset) => accessTo(dataset, "http").map(({ url }) => url),
  async open(url, documents) {
    const remote = await RemoteFile.open(url, documents);
    if (isClassic(remote.head)) return openClassic(remote);
    if (isHdf5(remote.head)) return openHdf5(remote);
    throw new Refusal("REFUSED", url, `${url} is ${remote.size === 0 ? "empty" : "not a netCDF file"}.`);
  },
};
