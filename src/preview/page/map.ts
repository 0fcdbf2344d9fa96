import { plural } from "../../common/text.js";
import { enclosing, GLOBE, normaliseBox, widthOf } from "../../geo/box.js";
import type { Bbox, Position } from "../../geo/types.js";
import { part } from "./dom.js";
import { colourOf, overlap, type Model, type Row, type Shape } from "./model.js";
import { drawingOf, thinned, turnsInView } from "./outline.js";

/** More than this cannot be told apart, and would make the map slow. */
const MOST_DRAWN = 1000;
/** Of areas, only so many are tinted: many tints add up to hide the land. */
const MOST_TINTED = 30;
/** Degrees of longitude from 0 to either end of the map. */
const REACH = 540;

interface Footprint {
  number: number;
  shape: Shape;
  colour: string;
}

const shifted = (positions: Position[], turn: number): L.LatLngTuple[] =>
  positions.map(([lon, lat]) => [lat, lon + turn]);
const sizeOf = ({ shape: { bbox } }: Footprint): number => widthOf(bbox) * (bbox[3] - bbox[1]);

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
  readonly #onPick: (shape: number) => void;
  #footprints: Footprint[] = [];
  #chosen: Shape | undefined;

  constructor(onPick: (shape: number) => void, onMove: () => void) {
    this.#onPick = onPick;
    this.#fit(GLOBE);
    this.#map.on("moveend", () => {
      this.#draw();
      onMove();
    });
  }

  /** What is in view, with west greater than east if that crosses the antimeridian. */
  get area(): Bbox {
    const view = this.#map.getBounds();
    return normaliseBox([view.getWest(), view.getSouth(), view.getEast(), view.getNorth()], 0);
  }

  #fit(bbox: Bbox): void {
    const bounds = L.latLngBounds([bbox[1], bbox[0]], [bbox[3], bbox[0] + widthOf(bbox)]);
    this.#map.fitBounds(widthOf(bbox) >= 360 ? bounds : bounds.pad(0.1), { maxZoom: 4, animate: false });
  }

  /** Brings all that is shown into view. */
  fitAll(): void {
    this.#fit(enclosing(this.#footprints.map(({ shape }) => shape.bbox)) ?? GLOBE);
  }

  showLand(polygons: Position[][][]): void {
    const style = { renderer: this.#landCanvas, interactive: false, stroke: false, fillOpacity: 1 };
    const world = L.latLngBounds([-90, -2 * REACH], [90, 2 * REACH]);
    L.rectangle(world, { ...style, fillColor: "#cfe1ec" }).addTo(this.#land);
    for (const turn of [-360, 0, 360]) {
      for (const rings of polygons) {
        const outline = rings.map((ring) => shifted(ring, turn));
        L.polygon(outline, { ...style, fillColor: "#fbfaf4", smoothFactor: 0.4 }).addTo(this.#land);
      }
    }
  }

  show({ shapes }: Model, rows: Row[]): void {
    const seen = new Uint8Array(shapes.length);
    this.#footprints = [];
    for (const { shape: number, group } of rows) {
      const shape = number === undefined || seen[number] ? undefined : shapes[number];
      if (number === undefined || !shape) continue;
      seen[number] = 1;
      this.#footprints.push({ number, shape, colour: colourOf(group) });
    }
    this.#draw();
  }

  /** Marks one footprint, and goes to it if it is out of view. */
  highlight(shape: Shape | undefined): void {
    this.#chosen = shape;
    if (shape && !overlap(this.area, shape.bbox)) this.#fit(shape.bbox);
    else this.#draw();
  }

  #layers(shape: Shape, style: L.PathOptions, tint: number): L.Path[] {
    const { areas, lines, points } = drawingOf(shape);
    const view = this.#map.getBounds();
    return turnsInView(shape.bbox, view.getWest(), view.getEast()).flatMap((turn) => {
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
    const inView = this.#footprints.filter(({ shape }) => overlap(area, shape.bbox));
    // The smallest come last, so that they lie on top and can be clicked.
    const drawn = thinned(inView, MOST_DRAWN).sort((a, b) => sizeOf(b) - sizeOf(a));
    this.#drawn.clearLayers();
    for (const footprint of drawn) {
      const { number, shape, colour } = footprint;
      const tint = drawn.length > MOST_TINTED ? 0 : sizeOf(footprint) > 50_000 ? 0.03 : 0.16;
      for (const layer of this.#layers(shape, { color: colour, weight: tint > 0 ? 1.75 : 1.25 }, tint))
        layer.on("click", () => this.#onPick(number)).addTo(this.#drawn);
    }
    const marked = this.#chosen
      ? this.#layers(this.#chosen, { color: "#1c2733", weight: 3, interactive: false }, 0.1)
      : [];
    for (const layer of marked) layer.addTo(this.#drawn);
    const all = plural(inView.length, "footprint");
    part("map-note").textContent =
      drawn.length < inView.length
        ? `${drawn.length.toLocaleString("en-US")} of ${all} in view are drawn. Zoom in or filter for the rest.`
        : `${all} in view`;
  }
}
