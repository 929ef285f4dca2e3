import type { ModelFacts } from '../../admin/model-facts';
import type { UnitSummary } from '../../admin/views';
import { t } from '../common/text';

/** A device on a deployed bus. */
export interface UnitRef extends Pick<UnitSummary, 'model' | 'unit' | 'name' | 'nodeId' | 'table'> {
  readonly bus: string;
  readonly busName: string;
}

/** @param path under the unit */
export function routeOf({ bus, model, unit, table }: UnitRef, path?: string): string {
  const route = ['buses', encodeURIComponent(bus), model, unit, path ?? []].flat().join('/');
  return table === undefined ? route : `${route}?table=${encodeURIComponent(table)}`;
}

/** A device that a register table describes has none. */
export const factsOf = ({ model }: UnitRef): Partial<ModelFacts> =>
  (MODEL_FACTS as Partial<typeof MODEL_FACTS>)[model] ?? {};

export const modelTitle = ({ model }: Pick<UnitRef, 'model'>): string => t(`choices.model.${model}`);

const addressOf = (unit: UnitRef): string => `${modelTitle(unit)} #${unit.unit}`;

/** Two buses may have like units, so it names the bus too. */
export const namesOf = (unit: UnitRef): string[] =>
  [unit.name, addressOf(unit), unit.busName].filter(Boolean);

export const titleOf = (unit: UnitRef): string => namesOf(unit).join(' · ');

/**
 * `<model>-<unit>_settings_2026-03-05-140709.json`, for example: with the time, so that it replaces no earlier
 * file. Nothing in it is a user's or a device's text.
 */
export function fileNameFor(
  { model, unit }: UnitRef,
  what: string,
  extension: string,
  time = new Date().toLocaleString('sv'),
): string {
  const moment = `${time.slice(0, 10)}-${time.slice(11, 19).replaceAll(':', '')}`;
  return `${model}-${unit}_${what}_${moment}.${extension}`;
}
