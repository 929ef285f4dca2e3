// Puts records into the database, and takes old ones out. It runs in the database's process.
import type { Sql } from '../database/service';
import { DAY } from '../trends/bucket';
import type { Limits } from '../types';
import type { Coverage } from './coverage';
import type { Entry, Finding, NewRecord, Reading } from './entries';
import { hostTimesOf, SLACK } from './host-times';

/** How long before its event a record may be dated: its site may have been down. */
const OLDEST_EVENT = 30 * DAY;
/** How long before an event without a record that record may be dated, if it was stored first. */
const LONGEST_READING = 60_000;

type Source = 'reading' | 'event' | 'records';

export class Writer {
  readonly #sql: Sql;
  readonly #coverage: Coverage;

  constructor(sql: Sql, coverage: Coverage) {
    this.#sql = sql;
    this.#coverage = coverage;
  }

  take(entry: Entry): void {
    const coverage = this.#coverage;
    if (entry.kind === 'reading') this.#takeReading(entry);
    else if (entry.kind === 'unchanged') coverage.extend(entry.device, entry.at);
    else if (entry.kind === 'count') coverage.takeCount(entry);
    else if (entry.kind === 'gap') coverage.takeGap(entry.device);
    else if (entry.kind === 'identity') this.#takeIdentity(entry);
    else if (entry.kind === 'jump') this.#takeJump(entry.by);
    else this.#keep(entry, entry.kind === 'event' ? entry.foundAt - OLDEST_EVENT : -Infinity);
  }

  /** A record's age is the time that the history has run since it was stored. No clock can make that jump. */
  purge({ days, bytes }: Limits): void {
    const sql = this.#sql;
    const old = 'FROM records WHERE uptime < (SELECT uptime FROM clock) - ?';
    const purged = sql.rows<[string, number]>(`SELECT device, max(at) ${old} GROUP BY device`, days * DAY);
    for (const [device, until] of purged) this.#coverage.cut(device, until);
    if (purged.length > 0) {
      sql.run(`DELETE ${old}`, days * DAY);
      sql.run(`DELETE FROM recordings WHERE (device, id) NOT IN
        (SELECT device, recording FROM records WHERE recording IS NOT NULL)`);
    }
    while (sql.bytes > bytes && sql.rows('SELECT 1 FROM recordings LIMIT 1').length > 0)
      sql.run('DELETE FROM recordings WHERE seq = (SELECT seq FROM recordings ORDER BY at, seq LIMIT 1)');
  }

  #takeIdentity({ device, keys, identity }: Extract<Entry, { kind: 'identity' }>): void {
    const text = `UPDATE records SET facts = json_set(facts, '$.identity', json(?)) WHERE device = ? AND key = ?`;
    for (const key of keys) this.#sql.run(text, JSON.stringify(identity), device, key);
  }

  #takeJump(by: number): void {
    // Where the host now agrees with the relay, it was the host's clock that was wrong.
    this.#sql.run('UPDATE records SET at = time WHERE abs(at + ? - time) < ?', by, 2 * SLACK);
    this.#coverage.takeJump(by);
  }

  #takeReading(reading: Reading): void {
    const { device } = reading;
    const former = this.#coverage.formerIdOf(reading);
    for (const table of former === undefined ? [] : ['relays', 'stretches', 'records', 'recordings'])
      this.#sql.run(`UPDATE OR REPLACE ${table} SET device = ? WHERE device = ?`, device, former ?? '');
    const { held = [], place } = this.#coverage.relay(device);
    const news = { ...reading, records: reading.records.filter(({ key }) => !held.includes(key)) };
    // A relay that has taken the place of another brings its old records along.
    const isSame = place === reading.place || held.some((key) => reading.keys.includes(key));
    const earliest = isSame ? this.#coverage.lastKnown(device) : undefined;
    this.#coverage.takeReading(news, this.#keep(news, earliest ?? -Infinity));
  }

  #keep(finding: Finding & { kind: Source }, earliest: number): number[] {
    if (!finding.facts.isSimulated) this.#dropSimulated(finding.device);
    const times = hostTimesOf(finding, earliest);
    for (const [index, record] of finding.records.entries())
      this.#keepOne(finding, record, times[index] ?? finding.foundAt);
    return times;
  }

  /** A real relay has taken the simulator's id. No report may count the simulator's trips as its own. */
  #dropSimulated(device: string): void {
    const simulated = "FROM records WHERE device = ?1 AND json_extract(facts, '$.isSimulated')";
    this.#sql.run(
      `DELETE FROM recordings WHERE device = ?1 AND id IN (SELECT recording ${simulated})`,
      device,
    );
    this.#sql.run(`DELETE ${simulated}`, device);
  }

  #keepOne(finding: Finding & { kind: Source }, record: NewRecord, at: number): void {
    const sql = this.#sql;
    const { kind, device } = finding;
    const facts = JSON.stringify(finding.facts);
    const find = 'SELECT seq, isTold, isRead FROM records WHERE device = ? AND key = ?';
    const [[seq, isTold, isRead] = [this.#insert(finding, record, at), 0, 1]] = sql.rows<
      [number, number, number]
    >(find, device, record.key);
    // The journal itself tells more than an event does.
    if (kind === 'reading' && !isRead)
      sql.run('UPDATE records SET isRead = 1, at = ?, facts = ? WHERE seq = ?', at, facts, seq);
    if (kind !== 'event' || isTold) return;
    sql.run('UPDATE records SET isTold = 1, at = iif(isRead, at, ?) WHERE seq = ?', at, seq);
    this.#coverage.countEvent(device);
  }

  #insert({ kind, device, facts }: Finding & { kind: Source }, record: NewRecord, at: number): number {
    const sql = this.#sql;
    const { key, time, type, isUnread, json } = record;
    let { id } = record;
    // Two relays may be alike in all that a record's id is made of.
    while (sql.rows('SELECT 1 FROM records WHERE id = ?', id).length > 0) id += `@${device}`;
    const hasPartner = (isUnread || kind !== 'event') && this.#pair(device, record, at);
    const flags = [record.isTrip && !(isUnread && hasPartner), isUnread, kind === 'reading'].map(Number);
    sql.run(
      `INSERT INTO records (id, device, key, model, time, at, type, json, facts, isTrip, isUnread, isRead, isTold, uptime)
        SELECT ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, uptime FROM clock`,
      ...[id, device, key, facts.identity.model, time, at, type, json, JSON.stringify(facts)],
      ...[...flags, Number(hasPartner && !isUnread)],
    );
    return sql.rows<[number]>('SELECT last_insert_rowid()')[0]?.[0] ?? 0;
  }

  /** A trip that was told without its record, and that record, are one trip. The one without gives way. */
  #pair(device: string, { isTrip, isUnread, type }: NewRecord, at: number): boolean {
    const alike = 'SELECT seq FROM records WHERE device = ?1 AND type = ?2 AND isTrip';
    const [find, change] = isUnread
      ? [`${alike} AND NOT isTold AND at BETWEEN ?3 - ${LONGEST_READING} AND ?3 + ${SLACK}`, 'isTold = 1']
      : [`${alike} AND isUnread AND at >= ?3 - ${SLACK}`, 'isTrip = 0'];
    const [partner] = isTrip ? this.#sql.rows<[number]>(`${find} ORDER BY at LIMIT 1`, device, type, at) : [];
    if (partner) this.#sql.run(`UPDATE records SET ${change} WHERE seq = ?`, partner[0]);
    return partner !== undefined;
  }
}
