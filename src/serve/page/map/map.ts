import { groupBy } from "../../../common/lists.js";
import { plural } from "../../../common/text.js";
import { enclosing, GLOBE, meet, normaliseBox, widthOf } from "../../../geo/box.js";
import { nearestLongitude } from "../../../geo/longitude.js";
import type { Bbox, Position } from "../../../geo/types.js";
import { part } from "../dom.js";
import type { CollectionIndex, Outline, Row } from "../model.js";
import { drawingOf, thinned, turnsInView, type Drawing } from "../../../geo/drawing.js";

/** More than this cannot be told apart, and would make the map slow. */
const MOST_DRAWN = 1000;
/** Of areas, only so many are tinted: many tints add up to hide the land. */
const MOST_TINTED = 30;
/** Degrees of longitude from 0 to either end of the map. */
const REACH = 540;
/** How near to a click, in pixels, a line or a point must be. */
const CLICK_PIXELS = 8;

/** A footprint that is smaller than this, in pixels, gets a marker. */
const LEAST_PIXELS = 10;

/** The Items of one Collection that have the same outline. */
interface Footprint {
  rows: Row[];
  outline: Outline;
  colour: string;
}

/** Is told of a click: the Items under it, a box that meets them all, and whether they are those of markers. */
type OnPick = (rows: Row[], place: Bbox, areMarked: boolean) => void;

const shifted = (positions: Position[], turn: number): L.LatLngTuple[] =>
  positions.map(([lon, lat]) => [lat, lon + turn]);
const sizeOf = ({ outline }: Footprint): number => widthOf(outline.bbox) * (outline.bbox[3] - outline.bbox[1]);

function tintOf(footprint: Footprint, drawn: number): number {
  if (drawn > MOST_TINTED) return 0;
  return sizeOf(footprint) > 50_000 ? 0.03 : 0.16;
}

function distanceToEdge([x, y]: Position, [ax, ay]: Position, [bx, by]: Position): number {
  return L.LineUtil.pointToSegmentDistance(L.point(x, y), L.point(ax, ay), L.point(bx, by));
}

/** Whether a place is within an area, or near a line. The exact tests of `geo/` need a package that the page lacks. */
function touches({ areas, lines }: Drawing, [lon, y]: Position, reach: number): boolean {
  const x = nearestLongitude(lon, 0);
  const edgesOf = (paths: Position[][]): [Position, Position][] =>
    paths.flatMap((path) => path.slice(1).map((to, index): [Position, Position] => [path[index] ?? to, to]));
  const crossings = edgesOf(areas.flat()).filter(
    ([[ax, ay], [bx, by]]) => ay > y !== by > y && x < ax + ((bx - ax) * (y - ay)) / (by - ay),
  );
  return crossings.length % 2 === 1 || edgesOf(lines).some(([from, to]) => distanceToEdge([x, y], from, to) <= reach);
}

/** With west greater than east if it crosses the antimeridian, and in no more digits than an address needs. */
function boxOf(bounds: L.LatLngBounds): Bbox {
  const rounded = (degrees: number): number => Number(degrees.toFixed(3));
  const [west, east] = [rounded(bounds.getWest()), rounded(bounds.getEast())];
  return normaliseBox([west, rounded(bounds.getSouth()), east, rounded(bounds.getNorth())], 0);
}

/** Longitude and latitude are drawn as they are, because Mercator cannot show the poles. */
export class FootprintMap {
  readonly #map = L.map(part("map"), {
    crs: L.CRS.EPSG4326,
    preferCanvas: true,
    attributionControl: false,
    zoomSnap: 0,
    wheelPxPerZoomLevel: 30,
    minZoom: -1,
    maxZoom: 10,
    maxBounds: L.latLngBounds([-270, -REACH], [270, REACH]),
  });
  readonly #landCanvas = L.canvas({ pane: "tilePane" });
  readonly #land = L.layerGroup().addTo(this.#map);
  readonly #drawn = L.layerGroup().addTo(this.#map);
  readonly #onPick: OnPick;
  /** Nothing while a search is under way. */
  #footprints: Footprint[] | undefined;
  #chosen: Outline | undefined;
  #searched: Bbox | undefined;

  constructor(onPick: OnPick) {
    this.#onPick = onPick;
    this.#fit(GLOBE);
    this.#map.on("moveend", () => this.#draw());
    this.#map.on("click", ({ latlng }) => this.#pick([latlng.lng, latlng.lat]));
    // Leaflet notices only a change of the window, not a note that comes below the map.
    new ResizeObserver(() => this.#map.invalidateSize()).observe(part("map"));
  }

  /** What is in view. */
  get area(): Bbox {
    return boxOf(this.#map.getBounds());
  }

  get #degreesAPixel(): number {
    return 180 / 256 / 2 ** this.#map.getZoom();
  }

  /** A marker goes before any outline, since it could not be reached otherwise. */
  #pick(place: Position): void {
    const [lon, lat] = place;
    const reach = CLICK_PIXELS * this.#degreesAPixel;
    const clicked = boxOf(L.latLngBounds([lat - reach, lon - reach], [lat + reach, lon + reach]));
    const near = (this.#footprints ?? [])
      .filter(({ outline }) => meet(clicked, outline.bbox))
      .map((footprint) => ({
        ...footprint,
        drawing: drawingOf(footprint.outline, LEAST_PIXELS * this.#degreesAPixel),
      }));
    const isNear = ([x, y]: Position): boolean => Math.hypot(nearestLongitude(x, lon) - lon, y - lat) <= reach;
    const marked = near.filter(({ drawing }) => drawing.points.some(isNear));
    const picked = marked.length > 0 ? marked : near.filter(({ drawing }) => touches(drawing, place, reach));
    const rows = picked.flatMap((footprint) => footprint.rows);
    if (rows.length > 0) this.#onPick(rows, clicked, marked.length > 0);
  }

  #fit(bbox: Bbox): void {
    const bounds = L.latLngBounds([bbox[1], bbox[0]], [bbox[3], bbox[0] + widthOf(bbox)]);
    this.#map.fitBounds(widthOf(bbox) >= 360 ? bounds : bounds.pad(0.1), { maxZoom: 4, animate: false });
  }

  /** Brings all that is shown into view. */
  fitAll(): void {
    this.#fit(enclosing((this.#footprints ?? []).map(({ outline }) => outline.bbox)) ?? GLOBE);
  }

  showLand(polygons: Position[][][]): void {
    const style = { renderer: this.#landCanvas, interactive: false, stroke: false, fillOpacity: 1 };
    const world = L.latLngBounds([-90, -2 * REACH], [90, 2 * REACH]);
    L.rectangle(world, { ...style, fillColor: "#cfe1ec" }).addTo(this.#land);
    for (const turn of [-360, 0, 360]) {
      for (const rings of polygons) {
        const coast = rings.map((ring) => shifted(ring, turn));
        L.polygon(coast, { ...style, fillColor: "#fbfaf4", smoothFactor: 0.4 }).addTo(this.#land);
      }
    }
  }

  /** @param searched the box that the Items were searched in */
  show(collections: CollectionIndex, rows: Row[], searched: Bbox | undefined): void {
    const alike = groupBy(rows, ({ collection, outline }) => `${outline?.key} ${collection}`);
    this.#footprints = [...alike.values()].flatMap((same) => {
      const { outline, collection } = same[0];
      return outline ? [{ rows: same, outline, colour: collections.colourOf(collection) }] : [];
    });
    this.#searched = searched;
    this.#draw();
  }

  /** Takes away the footprints of the last search. */
  clear(note: string | Node): void {
    this.#footprints = this.#searched = undefined;
    this.#draw();
    part("map-note").replaceChildren(note);
  }

  /** Marks one footprint, and goes to it if it is out of view. */
  highlight(outline: Outline | undefined): void {
    this.#chosen = outline;
    if (outline && !meet(this.area, outline.bbox)) this.#fit(outline.bbox);
    else this.#draw();
  }

  #layers(outline: Outline, style: L.PathOptions, tint: number): L.Path[] {
    const { areas, lines, points } = drawingOf(outline, LEAST_PIXELS * this.#degreesAPixel);
    const view = this.#map.getBounds();
    return turnsInView(outline.bbox, view.getWest(), view.getEast()).flatMap((turn) => {
      const fill = areas.map((rings) => rings.map((ring) => shifted(ring, turn)));
      const edges = lines.map((line) => shifted(line, turn));
      return [
        ...(fill.length > 0 ? [L.polygon(fill, { ...style, stroke: false, fill: tint > 0, fillOpacity: tint })] : []),
        ...(edges.length > 0 ? [L.polyline(edges, style)] : []),
        ...shifted(points, turn).map((point) =>
          L.circleMarker(point, { ...style, radius: 5, color: "white", fillColor: style.color, fillOpacity: 1 }),
        ),
      ];
    });
  }

  #draw(): void {
    const { area } = this;
    const inView = (this.#footprints ?? []).filter(({ outline }) => meet(area, outline.bbox));
    // The smallest come last, so that they lie on top and can be clicked.
    const drawn = thinned(inView, MOST_DRAWN).sort((a, b) => sizeOf(b) - sizeOf(a));
    this.#drawn.clearLayers();
    for (const footprint of drawn) {
      const { outline, colour } = footprint;
      const tint = tintOf(footprint, drawn.length);
      for (const layer of this.#layers(outline, { color: colour, weight: tint > 0 ? 1.75 : 1.25 }, tint))
        layer.addTo(this.#drawn);
    }
    const ink = { color: "#1c2733", interactive: false };
    const searched = this.#searched
      ? this.#layers({ bbox: this.#searched }, { ...ink, weight: 1.5, dashArray: "5" }, 0)
      : [];
    const chosen = this.#chosen ? this.#layers(this.#chosen, { ...ink, weight: 3 }, 0.1) : [];
    for (const layer of [...searched, ...chosen]) layer.addTo(this.#drawn);
    if (!this.#footprints) return;
    const all = plural(inView.length, "footprint");
    part("map-note").textContent =
      drawn.length < inView.length
        ? `${drawn.length.toLocaleString("en-US")} of ${all} in view are drawn. Zoom in or filter for the rest.`
        : `${all} in view`;
  }
}
