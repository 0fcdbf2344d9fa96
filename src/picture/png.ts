/** A picture in memory, and as a PNG file that says what it was drawn from. */
import { crc32, deflateSync } from "node:zlib";

/** Red, green, blue and opacity. */
export type Colour = readonly [number, number, number, number];

/** The pixels along a picture's longer side. */
export const SIDE = 320;

/** It starts out clear. */
export class Picture {
  readonly width: number;
  readonly height: number;
  /** As PNG has them: each row starts with a 0, for no filter. */
  readonly rows: Buffer;

  /** @param aspect its width over its height */
  constructor(aspect: number) {
    const bounded = Math.min(Math.max(aspect || 1, 1 / 4), 4);
    this.width = Math.round(SIDE * Math.min(bounded, 1));
    this.height = Math.round(SIDE / Math.max(bounded, 1));
    this.rows = Buffer.alloc(this.height * (1 + 4 * this.width));
  }

  /** Counted from the top left. A pixel outside the picture is dropped. */
  set(x: number, y: number, colour: Colour): void {
    if (x >= 0 && x < this.width && y >= 0 && y < this.height)
      this.rows.set(colour, y * (1 + 4 * this.width) + 1 + 4 * x);
  }
}

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, ...data: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type, "latin1"), ...data]);
  return Buffer.concat([uint32(body.length - 4), body, uint32(crc32(body))]);
}

/** @param source letters and digits that stand for what it was drawn from */
export function encodePng({ width, height, rows }: Picture, source: string): Buffer {
  const eightBitRgba = Buffer.from([8, 6, 0, 0, 0]);
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", uint32(width), uint32(height), eightBitRgba),
    chunk("tEXt", Buffer.from(`Source\0tds2stac ${source}.`, "latin1")),
    chunk("IDAT", deflateSync(rows, { level: 9 })),
    chunk("IEND"),
  ]);
}

/** Nothing if `encodePng` did not write the file. */
export const sourceOfPng = (file: Buffer): string | undefined =>
  /Source.tds2stac (\w*)\./.exec(file.toString("latin1", 0, 200))?.[1];
