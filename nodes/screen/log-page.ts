import type { LogEntry } from '../../src/event-log/entry';
import type { EventLog } from '../../src/event-log/event-log';
import { outcomeOf, SIMULATED } from '../../src/event-log/words';
import type { Language } from '../../src/support/label';
import type { LogPage, LogQuestion, LogRow } from './protocol';

function rowOf(entry: LogEntry, key: string, language: Language): LogRow {
  const { time, seenAt, kind, site, name, device, simulated, point, label, severity, user, folded } = entry;
  return {
    ...{ key, time, seenAt, kind, point, severity, user, folded },
    device: [site, name ?? device, simulated && SIMULATED[language]].filter(Boolean).join(' · '),
    label: label ?? point ?? '',
    outcome: outcomeOf(entry)[language],
    isMarked: kind !== 'alarm' || entry.value === 'raised',
  };
}

/** Some of the log's entries, as the log widget shows them. */
export async function logPage(log: EventLog, { filter, ...options }: LogQuestion): Promise<LogPage> {
  const [found, devices] = await Promise.all([log.page(filter, options), log.devices()]);
  return { rows: found.map(({ entry, place }) => rowOf(entry, place, log.config.language)), devices };
}
