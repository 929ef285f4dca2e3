// The side of a database that runs in a process of its own.
import { mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { systemCodeOf } from '../../storage/disk';
import { messageOf, SubstationError } from '../../support/errors';
import { FileFailure, type Answer, type Call, type Failure } from './protocol';

/** The binding takes nothing else. */
export type SqlValue = number | string | Buffer | null;

export interface Sql {
  run(sql: string, ...params: SqlValue[]): void;
  rows<Row extends unknown[]>(sql: string, ...params: SqlValue[]): Row[];
  /** When it returns, the work survives a power cut. */
  transaction<T>(work: () => T): T;
  /** Of the file, without the pages that are free for new data. */
  readonly bytes: number;
  /** Gives free pages back to the disk, if the file is well over this size and need not be. */
  shrinkTo(bytes: number): void;
}

export interface Definition<Service> {
  /** Raise it when an older release would misread the file. */
  readonly version: number;
  readonly schema: string;
  readonly open: (sql: Sql) => Service;
}

/** As much of libsql as we use. It is optional, so the build must not need its types. */
interface Connection {
  exec(sql: string): void;
  prepare(sql: string): Statement;
  readonly inTransaction: boolean;
}
interface Statement {
  run(params: SqlValue[]): void;
  raw(): Statement;
  all(params: SqlValue[]): unknown[];
}

/**
 * A rollback journal copies only the pages that change, where a write-ahead log would write all new data twice.
 * It is kept between transactions, which spares the file system's own journal.
 */
const PRAGMAS = [
  'busy_timeout=5000',
  'journal_mode=PERSIST',
  'journal_size_limit=1000000',
  'synchronous=FULL',
];

/** Call it last in the module that `Database` starts. It does nothing in any other process. */
export function serve<Service extends object>(definition: Definition<Service>): void {
  const [, , flag, path] = process.argv;
  if (flag !== '--serve-database' || path === undefined) return;
  // Ctrl+C and systemd signal the whole group, and Node-RED still has something to store then.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
  process.on('disconnect', () => process.exit());

  let service: Record<string, (...args: unknown[]) => unknown> | undefined;
  const answer = ({ method, args }: Call): Answer => {
    try {
      service ??= definition.open(openSql(path, definition)) as NonNullable<typeof service>;
      return { result: service[method]?.(...args) };
    } catch (error) {
      if (!(error instanceof SubstationError)) return { failure: failureOf(error) };
      return { refusal: { code: error.code, text: error.text, brief: error.brief } };
    }
  };
  process.on('message', (call: Call) => process.send?.(answer(call), () => undefined));
}

export function openSql(path: string, { version, schema }: Omit<Definition<unknown>, 'open'>): Sql {
  const Binding = loadBinding();
  mkdirSync(dirname(path), { recursive: true });
  const connection = new Binding(path);
  const sql = sqlOf(connection);
  const found = pragma(sql, 'user_version');
  if (found > version) throw new FileFailure('newer', String(found));
  if (found < version && pragma(sql, 'page_count') > 1) throw new FileFailure('damaged', 'no schema version');
  for (const setting of PRAGMAS) connection.prepare(`PRAGMA ${setting}`).all([]);
  if (found < version) sql.transaction(() => connection.exec(`${schema}; PRAGMA user_version=${version}`));
  return sql;
}

function loadBinding(): new (path: string) => Connection {
  try {
    return createRequire(__filename)('libsql') as new (path: string) => Connection;
  } catch (error) {
    throw new FileFailure('binding', messageOf(error).split('\n')[0] ?? '');
  }
}

const pragma = (sql: Sql, name: string): number => sql.rows<[number]>(`PRAGMA ${name}`)[0]?.[0] ?? 0;

function sqlOf(connection: Connection): Sql {
  const statements = new Map<string, Statement>();
  const prepared = (text: string): Statement => {
    const statement = statements.get(text) ?? connection.prepare(text);
    statements.set(text, statement);
    return statement;
  };
  const sql: Sql = {
    run: (text, ...params) => prepared(text).run(params),
    rows: <Row>(text: string, ...params: SqlValue[]) => prepared(text).raw().all(params) as Row[],
    transaction(work) {
      connection.exec('BEGIN IMMEDIATE');
      try {
        const result = work();
        connection.exec('COMMIT');
        return result;
      } finally {
        if (connection.inTransaction) connection.exec('ROLLBACK');
      }
    },
    shrinkTo(bytes) {
      if (pragma(sql, 'page_count') * pragma(sql, 'page_size') < 1.2 * Math.max(bytes, sql.bytes)) return;
      try {
        connection.exec('VACUUM');
      } catch {
        // It needs room for a copy. Without that, the free pages are at least used again.
      }
    },
    get bytes() {
      return (pragma(sql, 'page_count') - pragma(sql, 'freelist_count')) * pragma(sql, 'page_size');
    },
  };
  return sql;
}

function failureOf(error: unknown): Failure {
  const [code, detail] = [systemCodeOf(error), messageOf(error)];
  if (error instanceof FileFailure) return { kind: error.kind, detail };
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code) || /^no such table|unsupported file format/.test(detail))
    return { kind: 'damaged', detail };
  return { kind: /^(SQLITE_FULL|ENOSPC|EDQUOT)/.test(code) ? 'full' : 'other', detail };
}
