// What the datasets of a run have shown, for others like them. It may change what a dataset costs, not its Item.
import type { HttpClient } from "../../net/client.js";

const MOST_NOTES = 200;

/** The latest notes of each run, by key. */
export class RunNotes<T> {
  /** A run has one HTTP client, so nothing is remembered from one night to the next. */
  readonly #runs = new WeakMap<HttpClient, Map<string, T>>();

  get(http: HttpClient, key: string): T | undefined {
    return this.#runs.get(http)?.get(key);
  }

  set(http: HttpClient, key: string, note: T): void {
    const notes = this.#runs.get(http) ?? new Map<string, T>();
    this.#runs.set(http, notes);
    // A copy, since a part of a string would keep a whole listing alive.
    notes.set(structuredClone(key), note);
    if (notes.size > MOST_NOTES) notes.delete(notes.keys().next().value ?? "");
  }
}
