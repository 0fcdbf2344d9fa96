import { expect, test } from "vitest";
import { sortFiles } from "../../../src/harvest/auto/sidecars.js";

const entry = (name: string): any => ({
  name,
  path: `x/${name}`,
  access: [{ type: "HTTPServer", url: `https://server.example/${name}` }],
});

/** `a.nc+a.nc.md5 | README` is one data file with a sidecar, and one sidecar of the Collection. */
function sorted(names: string) {
  const { data, shared } = sortFiles(names.split(" ").map(entry), [], { inSidecarFolder: false, hasFolders: false });
  const items = data.map(({ name, sidecars = [] }) => [name, ...sidecars.map((sidecar) => sidecar.name)].join("+"));
  return [...items, "|", ...shared.map(({ name }) => name)].join(" ");
}

test.each([
  ["a.nc a.nc.md5 a.sha256 b.nc", "a.nc+a.nc.md5+a.sha256 b.nc |"],
  ["a.nc md5sums.txt SHA256SUMS checksums_2020.txt", "a.nc | md5sums.txt SHA256SUMS checksums_2020.txt"],
  [
    "a.nc README 00README.txt LICENSE.md index.html guide.pdf",
    "a.nc | README 00README.txt LICENSE.md index.html guide.pdf",
  ],
  ["f.grib2 f.grib2.idx f.grib2.gbx9 f.grib2.ncx4", "f.grib2+f.grib2.idx+f.grib2.gbx9+f.grib2.ncx4 |"],
  ["g.nc4 g.nc4.xml g.nc4.dmrpp", "g.nc4+g.nc4.xml+g.nc4.dmrpp |"],
  ["a.nc a.png b.nc b_quicklook.jpg logo.png", "a.nc+a.png b.nc+b_quicklook.jpg | logo.png"],
  ["sst_20200101.nc sst_20200102.nc map_2020-01-02.png", "sst_20200101.nc sst_20200102.nc+map_2020-01-02.png |"],
  // These are data.
  ["index_2020.nc licence.nc changes.nc readme.h5", "index_2020.nc licence.nc changes.nc readme.h5 |"],
  [
    "obs_20200101.txt obs_20200101.txt.md5 obs_20200102.txt",
    "obs_20200101.txt+obs_20200101.txt.md5 obs_20200102.txt |",
  ],
  ["cam_20200101.jpg cam_20200102.jpg README", "cam_20200101.jpg cam_20200102.jpg | README"],
  ["a.nc log_20200101.txt stations.csv nao_index.dat", "a.nc log_20200101.txt stations.csv nao_index.dat |"],
  ["land_use_changes_2020.txt exchanges.txt", "land_use_changes_2020.txt exchanges.txt |"],
  ["a.nc a.csv b.tar.gz", "a.nc a.csv b.tar.gz |"],
])("sorts %s", (names, expected) => expect(sorted(names)).toBe(expected));
