import type { Language } from '../support/label';
import type { TimeZone } from '../support/time-zone';
import { statusOf, type Alarm, type AlarmCounts } from './alarm';
import { OVERFLOW } from './alarm-list';
import type { Entry } from './entry';
import { QUALITY } from './observation';
import type { Sources } from './sources';

/** Shows entries as plain data. */
export class View {
  readonly #sources: Sources;
  readonly #timezone: TimeZone;
  readonly #language: Language;

  constructor(sources: Sources, timezone: TimeZone, language: Language) {
    this.#sources = sources;
    this.#timezone = timezone;
    this.#language = language;
  }

  alarm(entry: Entry): Alarm {
    const { site, topic, name, simulated } = entry.source.origin;
    const { time, point, label, severity, value, active, acknowledged, clearedAt } = entry.facts;
    const { shelvedUntil, count, firstOut, chattering } = entry.facts;
    const alarm = {
      ...{ id: entry.id, time, site, source: topic, name: name ?? (topic || (site ?? '')) },
      ...{ point, label, severity, value, state: entry.state, active, acknowledged, clearedAt },
      shelvedUntil: shelvedUntil === null ? null : this.#timezone.format(shelvedUntil),
      ...{ count, firstOut, chattering, stale: this.isStale(entry), simulated },
    };
    return { ...alarm, status: statusOf(alarm, this.#language) };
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
    const includingItself = facts.point !== QUALITY;
    return (facts.active && !isConfirmed) || this.#sources.isOutOfTouch(source, { includingItself });
  }
}
