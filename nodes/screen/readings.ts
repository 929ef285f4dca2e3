import { pointsOf, type PointLeaf } from '../../src/polling/points';
import type { Language } from '../../src/support/label';
import { flatten, valueAt } from '../../src/support/tree';
import type { Reading } from './protocol';
import { localOf, modelOf, type Member } from './roster';

export interface RoledReading extends Reading {
  /** It is a measurement that a tile should show. */
  isHeadline?: boolean;
}

/** Of a recorder's channel, these are told with its value. */
const CHANNEL_FACTS = ['name', 'unit', 'status'];

const plain = (value: unknown): Reading['value'] =>
  typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? value : null;

/** Every value of a device's last state, as rows for people. */
export function readingsOf(member: Member, language: Language): RoledReading[] {
  const model = modelOf(member);
  if (!model) return byLegend(member);
  const leaves = pointsOf(model);
  const read = (leaf: PointLeaf): RoledReading => readingOf(leaf, member, language);
  return leaves.flatMap((leaf) => {
    const [group, channel = '', part = ''] = leaf.keys;
    if (group !== 'channels') return read(leaf);
    if (CHANNEL_FACTS.includes(part)) return [];
    const status = part === 'value' && leaves.find(({ path }) => path === `channels.${channel}.status`);
    if (!status) return { ...read(leaf), isHeadline: false };
    const [own, told] = [read(leaf), read(status)];
    const [name, unit] = ['name', 'unit'].map((fact) => plain(valueAt(member.state, [group, channel, fact])));
    return {
      ...own,
      label: (ownLabel(leaf.path, member) ?? String(name ?? '').trim()) || own.label,
      unit: typeof unit === 'string' ? unit : undefined,
      detail: own.value === null ? told.detail : undefined,
      severity: told.severity,
      // A channel that is switched off takes no room.
      isHeadline: own.value !== null || told.value === null || told.severity !== undefined,
    };
  });
}

function readingOf({ path, keys, field }: PointLeaf, member: Member, language: Language): RoledReading {
  const { point, shape } = field;
  const value = plain(valueAt(member.state, keys));
  const name = point.nameInDevice && localOf(member)?.device.lastRead(point.nameInDevice)?.trim();
  const condition = value === null ? undefined : point.conditionOf?.(value);
  return {
    ...{ path, value, group: keys.length > 1 ? (keys[0] ?? '') : '' },
    label: ownLabel(path, member) ?? point.label[language] + (name ? `: ${name}` : ''),
    unit: shape.kind === 'number' ? shape.unit : undefined,
    detail: condition?.detail?.[language],
    severity: condition?.active && condition.severity !== 'info' ? condition.severity : undefined,
    isHeadline: point.role === 'analog',
  };
}

/** For a state from elsewhere whose model is not known here, such as a table's. */
function byLegend(member: Member): RoledReading[] {
  return flatten(member.state)
    .filter(([path]) => path !== 'timestamp' && path !== 'quality')
    .map(([path, value]) => ({
      ...{ path, group: '', value: plain(value), unit: inLegend(path, 'unit', member) },
      label: ownLabel(path, member) ?? path.replace(/^values\./, ''),
    }));
}

function inLegend(path: string, fact: 'label' | 'unit', { legend }: Member): string | undefined {
  const text = valueAt(legend, [path, fact]);
  return typeof text === 'string' ? text : undefined;
}

const ownLabel = (path: string, member: Member): string | undefined => inLegend(path, 'label', member);
