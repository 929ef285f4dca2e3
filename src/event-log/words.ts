// The words in which a screen shows an entry. A search finds them in either language.
import { reasonOf } from '../commands/reason';
import { ERROR_CODES, SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
import { valueAt } from '../support/tree';
import type { LogEntry } from './entry';

export const KINDS: Readonly<Record<LogEntry['kind'], Label>> = {
  alarm: label('Alarm', 'Сигнал'),
  fault: label('Fault', 'Авария'),
  audit: label('Command', 'Команда'),
  event: label('Event', 'Событие'),
  record: label('Record', 'Запись'),
  log: label('Log', 'Журнал'),
};

export const SIMULATED = label('simulated', 'имитация');

const TRANSITIONS: Readonly<Record<string, Label>> = {
  raised: label('raised', 'появился'),
  updated: label('updated', 'уточнён'),
  cleared: label('cleared', 'снят'),
  acknowledged: label('acknowledged', 'квитирован'),
  silenced: label('horn silenced', 'звук снят'),
  shelved: label('shelved', 'отложен'),
  unshelved: label('unshelved', 'возвращён'),
  chattering: label('chattering', 'дребезг'),
  settled: label('settled', 'дребезг прекратился'),
  dropped: label('dropped', 'вытеснен'),
  removed: label('removed', 'удалён'),
};

/** What became of an alarm or a flag, or why a command failed. Any other entry says it all in its label. */
export function outcomeOf({ kind, value, detail }: LogEntry): Label {
  if (kind === 'alarm') return transitionOf(String(value), detail?.shelvedUntil);
  if (kind === 'audit') return failureOf(detail);
  if (typeof value === 'boolean') return value ? label('on', 'вкл') : label('off', 'откл');
  return typeof value === 'number' ? label(String(value), String(value).replace('.', ',')) : label('');
}

function transitionOf(transition: string, until: unknown): Label {
  const word = Object.hasOwn(TRANSITIONS, transition) ? TRANSITIONS[transition] : undefined;
  if (!word || transition !== 'shelved' || typeof until !== 'string') return word ?? label(transition);
  const time = until.slice(0, 16).replace('T', ' ');
  return en`${word} until ${time}`.ru`${word} до ${time}`;
}

/** An entry of an earlier release has only the error's code. */
function failureOf(audit: LogEntry['detail']): Label {
  if (typeof audit?.reason === 'string') return label(audit.reason);
  const code = ERROR_CODES.find((known) => known === valueAt(audit, ['error', 'code']));
  return code ? reasonOf(new SubstationError(code, label(''))) : label('');
}
