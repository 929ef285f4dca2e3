import type { Recording } from './recording';
import { label, type Language } from '../support/label';
import type { Side } from './channels';

export const WIDTH = 1000;
export const PLOT = { left: 160, right: 980, top: 58 };
export const ROW = 18;
export const COLOURS = { text: '#222', faint: '#666', grid: '#e4e4e4', frame: '#aaa' };
export const RIGHT_ALIGNED = { 'text-anchor': 'end' };

export const WORDS = {
  primary: label('primary values', 'первичные величины'),
  secondary: label('secondary values', 'вторичные величины'),
  trigger: label('trigger', 'пуск'),
  time: label('Time from the trigger, ms', 'Время от пуска, мс'),
  noScale: label('scale unknown', 'масштаб неизвестен'),
  A: label('A', 'А'),
  V: label('V', 'В'),
};

export interface Sheet {
  readonly values: Side;
  readonly language: Language;
  readonly recording: Recording;
  readonly xOf: (sample: number) => number;
}
