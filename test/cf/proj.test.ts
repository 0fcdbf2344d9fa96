import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { projectionsOf } from "../../src/cf/crs/projection.js";
import { wkt2Of } from "../../src/cf/crs/wkt.js";
import { peer } from "../support/peers.js";

const bin = peer("netcdf");
const pyproj = (args: string[], input?: unknown) =>
  JSON.parse(
    execFileSync(`${bin}/python`, [`${import.meta.dirname}/proj.py`, ...args], {
      input: JSON.stringify(input ?? null),
      encoding: "utf8",
      maxBuffer: 1e8,
    }),
  );

const degreesOff = (ours: number[] | undefined, [lon, lat]: number[]) =>
  ours
    ? Math.hypot((((((ours[0] - lon) % 360) + 540) % 360) - 180) * Math.cos((lat * Math.PI) / 180), ours[1] - lat)
    : 999;

test.skipIf(!bin)(
  "a CRS in any spelling places points as PROJ does, or places none",
  { timeout: 180_000 },
  async () => {
    const wrong: string[] = [];
    const refused: any[] = [];
    const written: { name: string; point: number[]; wkt2: string; scale: number; slack: number }[] = [];
    const cases = pyproj(["cases", "300"]);
    for (const [index, one] of cases.entries()) {
      const name = `${one.name} as ${one.spelling}`;
      const [projection] = await projectionsOf(one.mapping, one.units);
      if (!projection) {
        refused.push(one);
        continue;
      }
      // We shift to WGS 84 where the CRS says how, and the reference does not.
      const slack = projection.crs.datum.toWgs84?.some(Boolean) ? 0.02 : 0.0005;
      const off = Math.max(
        ...one.points.map(([x, y, ...want]: number[]) => degreesOff(projection.unproject(x, y), want)),
      );
      if (!(off < slack)) wrong.push(`${name} is ${off}° off`);
      if (index % 7 === 0)
        written.push({ name, point: one.points[0], wkt2: wkt2Of(projection.crs), scale: projection.scale, slack });
    }
    expect(wrong).toEqual([]);

    // Refusing is safe, but must stay rare, and is not allowed for any mapping of CF.
    expect(refused.filter(({ name }) => !/^(EPSG|gnom|mill)/.test(name)).map(({ name }) => name)).toEqual([]);
    expect(cases.length - refused.length).toBeGreaterThan(0.8 * cases.length);
    expect(cases.length).toBeGreaterThan(1500);

    const placed = pyproj(
      ["place"],
      written.map(({ wkt2, point: [x, y], scale }) => [wkt2, x * scale, y * scale]),
    );
    const miswritten = written.filter(
      ({ point, slack }, index) => !(degreesOff(placed[index], point.slice(2)) < slack),
    );
    expect(miswritten.map(({ name, wkt2 }) => `${name}: ${wkt2}`)).toEqual([]);
  },
);
