// The points that a dialog offers, and which of them a dispatch centre usually wants.
import { FAULT, GAP } from '../../device/journal';
import type { Model } from '../../device/model';
import { placesOf, readPoint, type Values } from '../../live/point';
import { fieldAt, pointsOf } from '../../polling/points';
import { SWITCHES, type Layout, sectionsOf } from '../../station/layout';
import { BAY_ALARMS, isStationState } from '../../station/points';
import type { Language } from '../../support/label';
import { keysOf, levelsOf } from '../../support/topic';
import { valueAt } from '../../support/tree';
import { isEnergyUnit, unitWord } from '../../support/units';
import { commandProblemOf } from '../commands/targets';
import { IMPORTANCE, offerOf, type Offer } from './offer';
import type { SignalType } from './signal';
import { captionOf } from './words';

export interface Choice {
  /** The end of its point id. */
  readonly levels: string;
  readonly label: string;
  readonly unit: string;
  /** Those that fit. The first is the usual one. */
  readonly types: readonly SignalType[];
  readonly deadband?: number;
  readonly isUsual: boolean;
  /** It is a breaker's position, and the breaker can be operated. */
  readonly isOperable: boolean;
  /** For a bay's breaker, the id of the same position at its relay. */
  readonly twin?: string;
}

/** By unit: above the noise of a steady value, and below what a dispatcher would notice. */
const DEADBANDS = new Map(
  Object.entries({
    ...{ mA: 0.1, A: 0.1, kA: 0.001, V: 1, kV: 0.05, Hz: 0.02, '°C': 0.5, '°': 2, '%': 1 },
    ...{
      W: 100,
      var: 100,
      VA: 100,
      kW: 1,
      kvar: 1,
      kVA: 1,
      MW: 0.01,
      Mvar: 0.01,
      kPa: 1,
      MPa: 0.01,
      bar: 0.1,
    },
  }).flatMap(([unit, deadband]) => Object.values(unitWord(unit)).map((word) => [word, deadband])),
);
/** Amperes, for a bay's phase current. */
const PHASE_DEADBAND = 1;

export function choicesOf(values: Values, language: Language): Choice[] {
  const { model, state } = values;
  const paths = isStationState(state)
    ? pathsOfStation(state)
    : [FAULT, ...placesOf(values).map(({ path }) => path), GAP];
  return paths.flatMap((path) => {
    const keys = keysOf(path);
    const offer = offerOf(values, keys);
    if (!offer?.types[0]) return [];
    const unit = readPoint(values, { path, keys, field: fieldAt(model, path) }, language).unit ?? '';
    // A value that is null now fits every type.
    const usual =
      offer.types.includes('float') && isEnergyUnit(unit)
        ? 'counter'
        : offer.types.length > 3
          ? 'float'
          : offer.types[0];
    const type = offer.isOn ? 'single' : usual;
    // A channel that is switched off would be invalid for ever.
    const isOff = valueAt(values.goodState, [...keys.slice(0, -1), 'status']) === 'off';
    return {
      levels: levelsOf(path),
      ...captionOf(values, path, language),
      types: [...new Set([type, ...offer.types])],
      deadband: model?.bay?.currents.includes(path) ? PHASE_DEADBAND : DEADBANDS.get(unit),
      isUsual: model
        ? !isOff && isUsual(model, offer)
        : !offer.isPulse && !/^operations\.|^bays\..+\.tag$/s.test(path),
      isOperable: type === 'double' && !commandProblemOf(model, offer, { point: path, type }),
    };
  });
}

function isUsual(model: Model, { path, types, importance }: Offer): boolean {
  const { point } = fieldAt(model, path) ?? {};
  if (!point) return path === FAULT;
  if (point.isUsers || /^(inputs|values)\./.test(path)) return true;
  if (model.channels?.some((channel) => path.startsWith(`${channel}.`))) return path.endsWith('.value');
  if (point.role === 'analog') return !model.bay || /^primary\.(i[abc]|[iu]0)$/.test(path);
  const isPickup = pointsOf(model).some(({ field }) => field.point.latch?.pickup === path);
  return types.length > 0 && importance > IMPORTANCE.routine && !isPickup;
}

/** A switch that a bay lacks is null in the state, and so is left out, with the alarms that need it. */
function pathsOfStation(state: unknown): string[] {
  const namesIn = (group: string): string[] => Object.keys(valueAt(state, [group]) as object);
  const ofBays = namesIn('bays').flatMap((bay) => {
    const has = (name: string): boolean => Boolean(valueAt(state, ['bays', bay, name]));
    const alarms = BAY_ALARMS.filter((alarm) => has(alarm === 'supplyMeetsEarth' ? 'earthing' : 'breaker'));
    const paths = [...SWITCHES.filter(has), 'supply', ...alarms, 'tag'].map((key) => `bays.${bay}.${key}`);
    return has('breaker') ? [...paths, `operations.${bay}`] : paths;
  });
  const key = valueAt(state, ['local']) === null ? [] : ['local'];
  return [...key, ...namesIn('sections').map((section) => `sections.${section}.supply`), ...ofBays];
}

/** Stands for the state of a station that need not be running. It shows which points there are. */
export function valuesOfStation(layout: Layout, hasKey: boolean): Values {
  const bays = layout.map(({ name, switches }): [string, object] => [
    name,
    { ...Object.fromEntries(switches.map((one) => [one, 'open'])), supply: null, tag: null },
  ]);
  const sections = Object.fromEntries(sectionsOf(layout).map((section) => [section, { supply: null }]));
  return {
    model: undefined,
    state: { local: hasKey ? false : null, sections, bays: Object.fromEntries(bays) },
  };
}
