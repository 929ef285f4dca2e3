import type { Device } from '../../src/device/device';
import type { PointField, StateDescription } from '../../src/device/point';
import { pointsOf, type PointLeaf } from '../../src/polling/points';
import { isField } from '../../src/registers/description';
import type { Language } from '../../src/support/label';
import { mapValues, valueAt } from '../../src/support/tree';
import { isRecord } from '../../src/support/typed-values';
import type { PointView } from './views';

/** The values of the device's last reading, nested as its state is. It asks the device nothing. */
export function lastValues(
  device: Device,
  description: StateDescription = device.model.state,
): Record<string, unknown> {
  return mapValues(description, (node) =>
    isField<PointField>(node) ? device.lastRead(node) : lastValues(device, node),
  );
}

/** The last reading as rows for people. */
export function describePoints(device: Device, language: Language): PointView[] {
  const values = lastValues(device);
  const rows = new Map<string, PointView>();
  for (const leaf of pointsOf(device.model))
    rows.set(leaf.path, describe(leaf, valueAt(values, leaf.keys), device, language));
  for (const key of Object.keys(isRecord(values.channels) ? values.channels : {}))
    foldChannel(rows, `channels.${key}`);
  return [...rows.values()];
}

function describe({ path, field }: PointLeaf, value: unknown, device: Device, language: Language): PointView {
  const { point, shape } = field;
  const name = point.nameInDevice && device.lastRead(point.nameInDevice)?.trim();
  const condition = value === null ? undefined : point.conditionOf?.(value);
  return {
    path,
    label: name ? `${point.label[language]}: ${name}` : point.label[language],
    isFlag: shape.kind === 'flag' || typeof value === 'boolean',
    value,
    unit: shape.kind === 'number' ? shape.unit : undefined,
    detail: condition?.detail?.[language],
    severity: condition?.active ? condition.severity : undefined,
  };
}

/** A recorder's channel reads best as one row: its name, and its value with the unit or else its status. */
function foldChannel(rows: Map<string, PointView>, channel: string): void {
  const [value, status, unit] = ['value', 'status', 'unit'].map((key) => rows.get(`${channel}.${key}`));
  if (!value || !status) return;
  rows.set(value.path, {
    ...value,
    label: status.label,
    unit: typeof unit?.value === 'string' ? unit.value : undefined,
    detail: value.value === null ? status.detail : undefined,
    severity: status.severity,
  });
  for (const key of ['name', 'status', 'unit']) rows.delete(`${channel}.${key}`);
}
