// A device's values as people read them, in the sidebar and on the dashboard.
import { channelOf } from '../device/labels';
import type { Severity } from '../device/point';
import { inWords } from '../registers/words';
import type { Language } from '../support/label';
import { valueAt } from '../support/tree';
import { conditionOf, placesOf, readPoint, type PointValue, type Values } from './point';

export interface PointRow {
  path: string;
  /** The first key of the path, or '' at the top. */
  group: string;
  label: string;
  value: PointValue;
  isFlag: boolean;
  /** A measured value, unless its channel is switched off. */
  isMeasured: boolean;
  unit?: string;
  /** The word for a status or another coded value. It is shown in place of the value. */
  detail?: string;
  /** Only while it is not in its normal state. */
  severity?: Severity;
}

/** A channel is one row: its name, and its value with the unit or else its status. */
export function pointRowsOf(values: Values, language: Language): PointRow[] {
  const rows = new Map<string, PointRow>();
  for (const place of placesOf(values)) {
    const { path, type, label, value, unit } = readPoint(values, place, language);
    const condition = conditionOf(place, value);
    const isPartOfChannel = values.model?.channels?.some((channel) => path.startsWith(`${channel}.`));
    rows.set(path, {
      ...{ path, label, value, isFlag: type === 'flag', unit: unit ?? undefined },
      group: place.keys.length > 1 ? (place.keys[0] ?? '') : '',
      isMeasured:
        place.field?.point.role === 'analog' && (!isPartOfChannel || !!channelOf(values.model, path)),
      detail:
        condition?.detail?.[language] ?? inWords(place.field, valueAt(values.state, place.keys), language),
      severity: condition?.active ? condition.severity : undefined,
    });
  }
  for (const channel of values.model?.channels ?? []) {
    const [row, status] = [rows.get(`${channel}.value`), rows.get(`${channel}.status`)];
    if (!row) continue;
    const unit = rows.get(`${channel}.unit`);
    if (unit?.detail && row.unit === unit.value) row.unit = unit.detail;
    for (const key of ['name', 'unit', 'status']) rows.delete(`${channel}.${key}`);
    if (!status) continue;
    row.severity = status.severity;
    if (row.value !== null) continue;
    row.detail = status.detail;
    row.isMeasured = status.value === null || (status.severity ?? 'info') !== 'info';
  }
  return [...rows.values()];
}
