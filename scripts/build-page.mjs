// Puts all that the map page needs into dist/page, so that an installed package shows it offline.
import { execSync } from "node:child_process";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { feature } from "topojson-client";

const { resolve } = createRequire(import.meta.url);
const read = (name) => readFileSync(resolve(name), "utf8");
const write = (name, text) => writeFileSync(`dist/page/${name}`, text);
const rounded = (degrees) => Math.round(degrees * 100) / 100;

/** The atlas is drawn on a sphere. On a flat map a ring must not jump at 180°, and Antarctica must reach its pole. */
function flatRing(ring) {
  let previous = ring[0][0];
  const flat = ring.map(([lon, lat]) => [(previous = lon - 360 * Math.round((lon - previous) / 360)), lat]);
  const [first] = flat[0];
  if (Math.abs(previous - first) > 180) flat.push([previous, -90], [first, -90]);
  return flat.map((position) => position.map(rounded));
}

function land() {
  const atlas = JSON.parse(read("world-atlas/land-50m.json"));
  const polygons = feature(atlas, atlas.objects.land).features.flatMap(({ geometry }) => geometry.coordinates);
  return polygons.map((rings) => rings.map(flatRing));
}

export function buildPage() {
  execSync("tsc -p src/serve/page", { stdio: "inherit" });
  for (const name of ["index.html", "style.css"]) copyFileSync(`src/serve/page/${name}`, `dist/page/${name}`);
  write("leaflet.js", read("leaflet/dist/leaflet.js").replace(/\/\/# sourceMappingURL=.*/, ""));
  write("leaflet.css", read("leaflet/dist/leaflet.css"));
  write("land.json", JSON.stringify(land()));
  const notices = [
    `Leaflet (leaflet.js, leaflet.css)\n\n${read("leaflet/LICENSE")}`,
    `world-atlas (land.json), made from Natural Earth, which is in the public domain\n\n${read("world-atlas/LICENSE")}`,
  ];
  write("licenses.txt", notices.join("\n\n"));
}
