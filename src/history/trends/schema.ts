// The file of trends. Seconds are only appended, which spares an SD card. Once an hour they are summed up.
import { DAY, HOUR, MINUTE, QUARTER } from './bucket';

export const VERSION = 1;

export const SCHEMA = `
  CREATE TABLE points (series INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE);
  CREATE TABLE devices (id TEXT PRIMARY KEY, json TEXT NOT NULL);
  CREATE TABLE changes (id INTEGER PRIMARY KEY, series INTEGER NOT NULL, time INTEGER NOT NULL, value TEXT);
  CREATE INDEX changesByTime ON changes (series, time);
  -- A row holds one batch of one part of the points. "ran" counts the milliseconds that the part has recorded.
  CREATE TABLE seconds (id INTEGER PRIMARY KEY, part INTEGER NOT NULL, first INTEGER NOT NULL,
    last INTEGER NOT NULL, ran INTEGER NOT NULL, data BLOB NOT NULL);
  -- Up to which "ran" the seconds of a part are in the minutes and the quarters.
  CREATE TABLE parts (part INTEGER PRIMARY KEY, summed INTEGER NOT NULL);
  -- A row holds one span of one point: an hour of minutes, or a day of quarters.
  CREATE TABLE minutes (key INTEGER PRIMARY KEY, data BLOB NOT NULL);
  CREATE TABLE quarters (key INTEGER PRIMARY KEY, data BLOB NOT NULL);
  -- The spans that there are, numbered from 1970, and the order in which they were last written.
  CREATE TABLE spans (tier TEXT NOT NULL, span INTEGER NOT NULL, written INTEGER NOT NULL,
    PRIMARY KEY (tier, span)) WITHOUT ROWID`;

export interface Tier {
  readonly table: 'minutes' | 'quarters';
  readonly length: number;
  readonly span: number;
}

export const MINUTES: Tier = { table: 'minutes', length: MINUTE, span: HOUR };
export const QUARTERS: Tier = { table: 'quarters', length: QUARTER, span: DAY };

/** Points are numbered below this. */
export const SERIES = 2 ** 20;

/** The rows of a span stand together, so a new span is written at the end and an old one freed in one piece. */
export const keyOf = (span: number, series: number): number => span * SERIES + series;

export const partOf = (series: number): number => Math.floor(series / 512);
