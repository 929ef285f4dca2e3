import { label, type Label } from './label';

// prettier-ignore
const RUSSIAN = new Map(Object.entries({
  A: 'А', mA: 'мА', kA: 'кА', V: 'В', mV: 'мВ', 'μV': 'мкВ', kV: 'кВ', 'Ω': 'Ом', 'mΩ': 'мОм', 'μΩ': 'мкОм',
  Hz: 'Гц', VA: 'ВА', kVA: 'кВА', W: 'Вт', kW: 'кВт', MW: 'МВт', var: 'вар', kvar: 'квар', Mvar: 'Мвар',
  Wh: 'Вт·ч', kWh: 'кВт·ч', kvarh: 'квар·ч', 'μs': 'мкс', ms: 'мс', s: 'с', min: 'мин', h: 'ч', mm: 'мм',
  'mm/h': 'мм/ч', 'kcal/m³': 'ккал/м³', kcal: 'ккал', cal: 'кал', J: 'Дж', Btu: 'БТЕ', l: 'л', ml: 'мл',
  t: 'т', gal: 'галлон', lb: 'фунт', oz: 'унция', barrel: 'баррель', 'wt%': '% вес.', 'mass%': '% масс.',
  'vol%': '% об.', ppm: 'млн⁻¹', ppb: 'млрд⁻¹', mol: 'моль', lx: 'лк', cd: 'кд', lm: 'лм', 'cd/m²': 'кд/м²',
  rpm: 'об/мин', 'm²/s': 'м²/с', cp: 'сП', 'kg/cm²': 'кгс/см²', Pa: 'Па', kPa: 'кПа', MPa: 'МПа',
  'N/m²': 'Н/м²', 'N/mm²': 'Н/мм²', inH2O: 'дюйм вод. ст.', mmH2O: 'мм вод. ст.', bar: 'бар', Torr: 'торр',
  mmHg: 'мм рт. ст.', mmAq: 'мм водн. столба', psi: 'фунт/дюйм²',
}));

/** A unit of measure as each language writes it. One that is not listed, such as °C, is the same in both. */
export const unitWord = (unit: string): Label => label(unit, RUSSIAN.get(unit));

export const isEnergyUnit = (unit: string): boolean =>
  /^[kmgкмг]?(W|var|VA|Вт|вар|ВА)[ ·⋅*.-]?[hч]$/i.test(unit);

/** A unit that is not listed, or none, may still be a meter's. */
export const isOtherThanEnergy = (unit: string): boolean =>
  !isEnergyUnit(unit) && [...RUSSIAN].some((words) => words.includes(unit));
