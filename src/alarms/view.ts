import { QUALITY } from '../live/message';
import type { Picture } from '../live/picture';
import type { Zones } from '../live/zones';
import { labelWith, statusOf, type Alarm, type AlarmCounts } from './alarm';
import { OVERFLOW } from './alarm-list';
import { causeOf } from './catalog';
import type { Entry, Facts } from './entry';
import type { CheckedAlarmConfig } from './config';
import type { SourceMemory } from './source';

/** Shows entries as plain data. */
export class View {
  readonly #picture: Picture<SourceMemory>;
  readonly #config: CheckedAlarmConfig;
  readonly #zones: Zones;

  constructor(picture: Picture<SourceMemory>, config: CheckedAlarmConfig, zones: Zones) {
    this.#zones = zones;
    this.#picture = picture;
    this.#config = config;
  }

  alarm(entry: Entry): Alarm {
    const { site, topic, name, simulated } = entry.source.origin;
    const { point, label, severity, value, active, acknowledged, clearedAt } = entry.facts;
    const { shelvedUntil, count, firstOut, chattering, record } = entry.facts;
    const time = record?.time ?? entry.facts.time;
    const alarm = {
      ...{ id: entry.id, time, site, source: topic, name: name ?? (topic || (site ?? '')) },
      ...{ point, label, severity, value, state: entry.state, active, acknowledged, clearedAt },
      shelvedUntil: shelvedUntil === null ? null : this.#zones.format(site, shelvedUntil),
      ...{ count, firstOut, chattering, stale: this.isStale(entry), simulated },
      ...(this.#config.combineTrips && this.#detailsOf(entry, label, record)),
    };
    return { ...alarm, status: statusOf(alarm, this.#config.language) };
  }

  /** With all that is known of its record, whatever `combineTrips` says, and in the list's language. */
  detailed(entry: Entry): Alarm {
    const record = entry.facts.record ?? entry.facts.unshownRecord;
    return {
      ...this.alarm(entry),
      ...this.#detailsOf(entry, causeOf(entry.source, entry.facts, this.#config.language), record),
      time: record?.time ?? entry.facts.time,
    };
  }

  counts(listed: readonly Entry[]): AlarmCounts {
    const shown = listed.filter((entry) => entry.state !== 'shelved').map((entry) => entry.facts);
    const waiting = shown.filter((facts) => !facts.acknowledged);
    const alarms = shown.filter((facts) => facts.severity === 'alarm').length;
    return {
      total: listed.length,
      active: shown.filter((facts) => facts.active).length,
      unacknowledged: waiting.length,
      alarms,
      warnings: shown.length - alarms,
      shelved: listed.length - shown.length,
      stale: listed.filter((entry) => this.isStale(entry)).length,
      horn: waiting.some((facts) => !facts.silenced),
      overflow: listed.some((entry) => entry.id === OVERFLOW),
    };
  }

  isStale({ id, source, facts, isConfirmed }: Entry): boolean {
    if (id === OVERFLOW) return false;
    const isDoubtful = facts.active && !isConfirmed && !facts.isReport;
    return isDoubtful || this.#picture.isCutOff(source) || (source.isOffline && facts.point !== QUALITY);
  }

  #detailsOf(
    { facts: { time, needsReset = null } }: Entry,
    label: string,
    record: Facts['record'],
  ): Partial<Alarm> {
    const { phases = null, current = null } = record ?? {};
    const text = record ? labelWith(label, record, this.#config.language) : label;
    return { label: text, seenAt: time, phases, current, needsReset };
  }
}
