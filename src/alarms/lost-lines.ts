import { QUALITY } from '../live/message';
import type { Origin } from '../live/origin';
import type { LineReport } from '../polling/line-report';
import { en, type Language } from '../support/label';
import type { AlarmList } from './alarm-list';
import { idOf, type Observation } from './observation';
import type { Source, Sources } from './source';

/** Gives the devices that are offline with their whole line one row, in place of one each. */
export class LostLines {
  readonly #list: AlarmList;
  readonly #sources: Sources;
  readonly #language: Language;
  /** By a line's key, the devices that are known to be lost with it. After a restart, none are. */
  readonly #members = new Map<string, Map<Source, Observation>>();

  constructor(list: AlarmList, sources: Sources, language: Language) {
    this.#list = list;
    this.#sources = sources;
    this.#language = language;
  }

  /** Takes what is said of a device's quality. Tells whether that is also for the device's own row. */
  observe(observation: Observation): boolean {
    const { source, active, time } = observation;
    const report = active && !this.#list.isActive(idOf(observation)) ? source.line : undefined;
    if (report?.isLost === null) return false;
    const line = report?.isLost ? this.#sources.resolve(originOf(report, source.origin)) : undefined;
    if (source.lostWith !== line?.key) this.#leave(source, time);
    if (report && line) this.#join(line, report, observation);
    return !line;
  }

  /** These devices no longer confirm their line's row. */
  doubt(sources: ReadonlySet<Source>): void {
    for (const [key, members] of this.#members) {
      for (const source of sources) members.delete(source);
      if (members.size > 0) continue;
      this.#members.delete(key);
      const entry = this.#list.entries.get(`${key}/${QUALITY}`);
      if (entry) this.#list.confirm(entry, false);
    }
  }

  #join(line: Source, { devices }: LineReport, observation: Observation): void {
    const members = this.#members.get(line.key) ?? new Map<Source, Observation>();
    this.#members.set(line.key, members.set(observation.source, observation));
    if (observation.source.lostWith !== line.key) this.#list.changed.notify();
    observation.source.lostWith = line.key;
    const names = devices.join(', ');
    const label = en`Communication line lost: ${names}`.ru`Обрыв линии связи: ${names}`[this.#language];
    // Rules may have made the outage of some devices a warning.
    const isAlarm = [...members.values()].some(({ severity }) => severity === 'alarm');
    const severity = isAlarm ? 'alarm' : 'warning';
    this.#list.apply({ ...observation, source: line, label, isWorded: true, severity });
  }

  #leave(source: Source, time: string): void {
    const key = source.lostWith;
    if (key === undefined) return;
    source.lostWith = undefined;
    this.#list.changed.notify();
    const members = this.#members.get(key);
    members?.delete(source);
    if (members?.size) return;
    this.#members.delete(key);
    const entry = this.#list.entries.get(`${key}/${QUALITY}`);
    if (entry?.facts.active) this.#list.step(entry, entry.clear(time));
  }
}

function originOf({ id, name }: LineReport, { site, simulated }: Origin): Origin {
  return { site, topic: `line/${id}`, sender: null, model: null, unit: null, name, simulated };
}
