import { shorten } from "../common/text.js";

/** A fault of whoever asked. The message is sent to them with status 400. */
export class BadQuery extends Error {}

/** A part of a query, as a message shows it. */
export const quoted = (value: unknown): string => shorten(JSON.stringify(value) ?? "nothing", 80);
