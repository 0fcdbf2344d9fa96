const planar = ([x, y]: number[], [ax, ay]: number[], [bx, by]: number[]) => {
  const t = Math.max(
    0,
    Math.min(1, ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1)),
  );
  return Math.hypot(x - ax - t * (bx - ax), y - ay - t * (by - ay));
};

const segments = (path: number[][]) => path.slice(1).map((to, index) => [path[index], to]);

export const ringsOf = ({ type, coordinates }: any): number[][][] =>
  type === "Polygon" ? coordinates : type === "MultiPolygon" ? coordinates.flat() : [];

/** Degrees from a position to a geometry, read as a GeoJSON client would: 0 inside it. */
export function distanceTo(geometry: any, [lon, lat]: number[]) {
  const point = [((((lon + 180) % 360) + 360) % 360) - 180, lat];
  const rings = ringsOf(geometry);
  const crossings = rings
    .flatMap(segments)
    .filter(([[ax, ay], [bx, by]]) => ay > lat !== by > lat && point[0] < ax + ((bx - ax) * (lat - ay)) / (by - ay));
  if (crossings.length % 2 === 1) return 0;
  const paths =
    rings.length > 0 ? rings : geometry.type === "LineString" ? [geometry.coordinates] : geometry.coordinates;
  return Math.min(...paths.flatMap(segments).map(([a, b]: number[][]) => planar(point, a, b)));
}

const turn = ([ax, ay]: number[], [bx, by]: number[], [cx, cy]: number[]) =>
  Math.sign((bx - ax) * (cy - ay) - (by - ay) * (cx - ax));

/** What RFC 7946 and PostGIS would object to in a polygon. */
export function ringFaults(geometry: any) {
  return ringsOf(geometry).flatMap((ring) => {
    const sides = segments(ring);
    const area = sides.reduce((sum, [[ax, ay], [bx, by]]) => sum + ax * by - bx * ay, 0);
    const crosses = sides.some(([a, b], i) =>
      sides.slice(i + 2).some(([c, d]) => turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0),
    );
    return [
      ...(String(ring[0]) === String(ring.at(-1)) ? [] : ["open"]),
      ...(area > 0 ? [] : ["clockwise"]),
      ...(ring.every(([x, y]) => Math.abs(x) <= 180 && Math.abs(y) <= 90) ? [] : ["out of range"]),
      ...(crosses ? ["crosses itself"] : []),
    ];
  });
}

export const inBox = ([west, south, east, north]: number[], [lon, lat]: number[], slack = 1e-4) =>
  lat >= south - slack &&
  lat <= north + slack &&
  (((lon - west + slack) % 360) + 360) % 360 <= (east < west ? east + 360 : east) - west + 2 * slack;
