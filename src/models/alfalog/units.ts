import { choice } from '../../registers/codes';
import type { Place } from '../../registers/place';
import { label, type Label } from '../../support/label';
import { unitWord } from '../../support/units';

/** The units of measure by code. The manual numbers the first 32 from 1, but the device counts from 0. */
// prettier-ignore
export const UNITS_OF_MEASURE = [
  '°C', '°F', 'K', 'kcal/m³', 'kcal', 'cal', 'J', 'Btu', 'l', 'ml', 't', 'gal', 'lb', 'oz', 'barrel', '-',
  '%', 'wt%', 'mass%', 'vol%', 'ppm', 'ppb', 'mol', '', 'lx', 'cd', 'lm', 'cd/m²', 'rpm', 'Hz', 'm²/s', 'cp',
  'V', 'mV', 'μV', 'kV', 'Ω', 'mΩ', 'μΩ', 's', 'μs', 'VA', 'W', 'kW', 'MW', 'var', 'kvar', 'Mvar',
  'mA', 'A', 'kg/cm²', 'Pa', 'kPa', 'MPa', 'N/m²', 'N/mm²', 'inH2O', 'mmH2O', 'bar', 'Torr', 'mmHg', 'mmAq', 'psi', '',
  'User0', 'User1', 'User2', 'User3', 'User4', 'User5', 'User6', 'User7', 'User8', 'User9',
] as const;

const wordOfUnit = (unit: string): Label =>
  unit.startsWith('User') ? label(unit, unit.replace('User', 'польз. ')) : unitWord(unit);

const words = Object.fromEntries(UNITS_OF_MEASURE.map((unit) => [unit, wordOfUnit(unit)])) as Record<
  (typeof UNITS_OF_MEASURE)[number],
  Label
>;

export const unitChoice = (place: Place) => choice(place, UNITS_OF_MEASURE, { words });
