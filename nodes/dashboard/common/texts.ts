import type { Language } from '../../../src/support/label';
import type { Failure } from '../../screen/protocol';
import { shallowRef } from './vue';

/** The screen node's. The browser's stands in until the node has spoken. */
export const language = shallowRef<Language>(window.navigator.language.startsWith('ru') ? 'ru' : 'en-US');

export const say = (english: string, russian: string): string =>
  language.value === 'ru' ? russian : english;

export const UNKNOWN = '—';

/** As it was written, in the zone of the substation. The browser may be in another. */
export const timeText = (time: unknown, length = 19): string =>
  typeof time === 'string' ? time.slice(0, length).replace('T', ' ') : UNKNOWN;

export function valueText(value: string | number | boolean | null | undefined): string {
  if (typeof value === 'boolean') return value ? say('on', 'вкл') : say('off', 'откл');
  if (typeof value === 'number') return String(value).replace('.', say('.', ','));
  return /^\d{4}-\d\d-\d\dT/.test(value ?? '') ? timeText(value) : (value ?? UNKNOWN);
}

export const briefOf = ({ brief }: Failure): string => brief.charAt(0).toUpperCase() + brief.slice(1);
