import type { UnitSummary } from '../../admin/views';
import { t } from '../common/text';

/** A device on a deployed bus. */
export interface UnitRef extends Pick<UnitSummary, 'model' | 'unit' | 'name' | 'nodeId'> {
  readonly bus: string;
}

export const routeOf = ({ bus, model, unit }: UnitRef): string =>
  `buses/${encodeURIComponent(bus)}/${model}/${unit}`;

export const modelTitle = ({ model }: Pick<UnitRef, 'model'>): string => t(`choices.model.${model}`);

/** `<model>-<unit>_settings_2026-03-05.json`, for example. Nothing in it is a user's or a device's text. */
export function fileNameFor({ model, unit }: UnitRef, what: string, extension: string): string {
  const today = new Date().toLocaleDateString('sv');
  return `${model}-${unit}_${what}_${today}.${extension}`;
}
