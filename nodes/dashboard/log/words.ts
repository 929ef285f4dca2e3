import type { LogEntry } from '../../../src/event-log/entry';
import { say, valueText } from '../common/texts';

export const kindTexts = (): Record<LogEntry['kind'], string> => ({
  alarm: say('Alarm', 'Сигнал'),
  fault: say('Fault', 'Авария'),
  audit: say('Command', 'Команда'),
  event: say('Event', 'Событие'),
  record: say('Record', 'Запись'),
  log: say('Log', 'Журнал'),
});

const transitionTexts = (): Record<string, string> => ({
  raised: say('raised', 'появился'),
  updated: say('updated', 'уточнён'),
  cleared: say('cleared', 'снят'),
  acknowledged: say('acknowledged', 'квитирован'),
  shelved: say('shelved', 'отложен'),
  unshelved: say('unshelved', 'возвращён'),
  chattering: say('chattering', 'дребезг'),
  settled: say('settled', 'дребезг прекратился'),
  dropped: say('dropped', 'вытеснен'),
  removed: say('removed', 'удалён'),
});

/** Of an alarm or a flag. Any other entry says it in its label. */
export function outcomeText({ kind, value }: LogEntry): string {
  if (kind === 'alarm') return transitionTexts()[String(value)] ?? String(value);
  return typeof value === 'boolean' || typeof value === 'number' ? valueText(value) : '';
}
