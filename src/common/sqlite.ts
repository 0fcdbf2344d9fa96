import { createRequire } from "node:module";
import type Libsql from "libsql";
import { codeOf, HarvestError, messageOf } from "./errors.js";

export type Value = string | number | null | undefined;

/** The part of a libsql statement that is used here. A row has the type that its query's author gives it. */
interface Statement {
  run(values: Value[]): { changes: number };
  get<Row>(values: Value[]): Row | undefined;
  iterate<Row>(values: Value[]): Iterable<Row>;
}

interface Connection extends Pick<Libsql.Database, "exec" | "close"> {
  prepare(sql: string): Statement;
}

const load: (name: "libsql") => new (path: string) => Connection = createRequire(import.meta.url);

/** libsql is a native module, with a package for each platform that npm installs as an optional dependency. */
function connect(): Connection {
  try {
    return new (load("libsql"))(":memory:");
  } catch (cause) {
    const [reason] = messageOf(cause).split("\n");
    const message = `Cannot load SQLite (libsql) on ${process.platform}-${process.arch}: ${reason}.`;
    throw new HarvestError("UNSUPPORTED_PLATFORM", message, { cause });
  }
}

/** Searches make up their SQL as they come, so not every statement can be kept. */
const MOST_STATEMENTS = 200;

export const isDamage = (error: unknown): boolean =>
  /CORRUPT|NOTADB/.test(codeOf(error instanceof HarvestError ? error.cause : error));

/**
 * One SQLite file under an exclusive lock, which dies with the process. A transaction is always open.
 *
 * The file is attached as `store`, and tables must be created as `store.name`: libsql keeps a closed file locked
 * until its statements are collected, but lets go of a detached one at once.
 */
export class Database {
  readonly #connection = connect();
  readonly #statements = new Map<string, Statement | undefined>();
  readonly #path: string;
  /** While set, `commit` does nothing and `close` throws every change away. */
  rehearsal = false;

  /** @param path "" for a temporary file that is gone when closed */
  constructor(path: string) {
    this.#path = path;
    try {
      this.exec(
        `PRAGMA temp_store = FILE; PRAGMA locking_mode = EXCLUSIVE; ATTACH '${path.replaceAll("'", "''")}' AS store`,
      );
      this
        .exec(`PRAGMA store.locking_mode = EXCLUSIVE; PRAGMA store.journal_mode = WAL; PRAGMA store.synchronous = NORMAL;
        PRAGMA store.cache_size = -16000; PRAGMA wal_autocheckpoint = 4000; BEGIN EXCLUSIVE`);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  #guarded<T>(action: () => T): T {
    try {
      return action();
    } catch (cause) {
      const url = this.#path;
      if (codeOf(cause).includes("BUSY"))
        throw new HarvestError("OUTPUT_LOCKED", `Another run is using ${url}.`, { url });
      throw new HarvestError("OUTPUT_UNWRITABLE", `Cannot use ${url}: ${messageOf(cause)}.`, { url, cause });
    }
  }

  /** It is kept from its second use on. libsql frees one only when V8 collects it, which for an old one is late. */
  #statementFor(sql: string): Statement {
    const statement = this.#statements.get(sql) ?? this.#connection.prepare(sql);
    if (this.#statements.size >= MOST_STATEMENTS) this.#statements.clear();
    this.#statements.set(sql, this.#statements.has(sql) ? statement : undefined);
    return statement;
  }

  #use<T>(sql: string, values: Value[], action: (statement: Statement, values: Value[]) => T): T {
    const bound = values.map((value) => value ?? null);
    return this.#guarded(() => action(this.#statementFor(sql), bound));
  }

  exec(sql: string): void {
    this.#guarded(() => this.#connection.exec(sql));
  }

  /** @returns how many rows changed */
  run(sql: string, ...values: Value[]): number {
    return this.#use(sql, values, (statement, bound) => statement.run(bound).changes);
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.#use(sql, values, (statement, bound) => statement.get<Row>(bound));
  }

  /** Streams rows. Read them to the end, and do not change their table meanwhile. */
  iterate<Row>(sql: string, ...values: Value[]): Iterable<Row> {
    return this.#use(sql, values, (statement, bound) => statement.iterate<Row>(bound));
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.#guarded(() => [...this.iterate<Row>(sql, ...values)]);
  }

  /**
   * Reads a query a page at a time, so that its tables may be changed meanwhile, and the reader may stop anywhere.
   *
   * @param sql ordered by a key, and without a LIMIT
   * @param valuesAfter the query's values for the page after a row, or for the first page
   */
  *pages<Row>(sql: string, valuesAfter: (last: Row | undefined) => Value[], size = 500): Generator<Row[]> {
    let page: Row[] = [];
    do {
      page = this.all<Row>(`${sql} LIMIT ${size}`, ...valuesAfter(page.at(-1)));
      if (page.length > 0) yield page;
    } while (page.length === size);
  }

  /** The rows of `pages`, one by one. */
  *paged<Row>(sql: string, valuesAfter: (last: Row | undefined) => Value[], size?: number): Generator<Row> {
    for (const page of this.pages(sql, valuesAfter, size)) yield* page;
  }

  commit(): void {
    if (!this.rehearsal) this.exec("COMMIT; BEGIN");
  }

  /** Lets go of the file. What was not committed is lost. */
  close(): void {
    for (const sql of ["ROLLBACK", "DETACH store"]) {
      try {
        this.#connection.exec(sql);
      } catch {
        // After a failure there may be nothing to roll back or detach.
      }
    }
    this.#connection.close();
  }
}

/**
 * Opens a file whose format is numbered in SQLite's `user_version`.
 *
 * @param prepare brings the tables from the format found, which is 0 for a new file, to this one; false if it cannot
 * @returns nothing if the file is damaged or could not be prepared
 * @throws {HarvestError} LEDGER_TOO_NEW if it has a later format
 */
export function openVersioned(
  path: string,
  format: number,
  prepare: (db: Database, found: number) => boolean,
): Database | undefined {
  let db: Database | undefined;
  try {
    db = new Database(path);
    const found = db.get<{ user_version: number }>("PRAGMA store.user_version")?.user_version ?? 0;
    if (found > format) {
      const message = `${path} has format ${found}, from a newer tds2stac; this one reads up to format ${format}.`;
      throw new HarvestError("LEDGER_TOO_NEW", message, { url: path });
    }
    if (prepare(db, found)) {
      if (found < format) db.exec(`PRAGMA store.user_version = ${format}`);
      return db;
    }
  } catch (error) {
    if (!isDamage(error)) {
      db?.close();
      throw error;
    }
  }
  db?.close();
  return undefined;
}

/** A map of texts that is kept in a temporary file, so that memory does not grow with the tree. */
export class DiskMap {
  readonly #db = new Database("");

  constructor() {
    this.#db.exec("CREATE TABLE store.entries (key TEXT PRIMARY KEY, value TEXT) WITHOUT ROWID");
  }

  /** @returns the value that the key already had, if any */
  addIfNew(key: string, value = ""): string | undefined {
    // As JSON, a key has no NUL or lone surrogate for SQLite to trip on.
    const safe = JSON.stringify(key);
    if (this.#db.run("INSERT OR IGNORE INTO entries VALUES (?, ?)", safe, value) > 0) return undefined;
    return this.#db.get<{ value: string }>("SELECT value FROM entries WHERE key = ?", safe)?.value;
  }

  close(): void {
    this.#db.close();
  }
}
