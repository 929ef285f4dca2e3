import type { BreakerPosition } from '../device/breaker';
import { label, type Label } from '../support/label';
import type { SwitchName } from './layout';
import type { Supply } from './state';

export const SWITCH_WORDS: Readonly<Record<SwitchName, Label>> = {
  breaker: label('breaker', 'выключатель'),
  disconnector: label('disconnector', 'разъединитель'),
  earthing: label('earthing switch', 'заземлитель'),
};

export const POSITION_WORDS: Readonly<Record<BreakerPosition, Label>> = {
  closed: label('closed', 'включён'),
  open: label('open', 'отключён'),
  moving: label('between positions', 'в промежуточном положении'),
  faulty: label('with both position contacts on', 'в недостоверном положении, замкнуты оба блок-контакта'),
};

/** Of a section. */
export const SUPPLY_WORDS: Readonly<Record<NonNullable<Supply>, Label>> = {
  fed: label('fed', 'под питанием'),
  isolated: label('isolated', 'без питания'),
  earthed: label('earthed', 'заземлена'),
};
