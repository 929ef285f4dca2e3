// The points to choose from: those of each model, and those of each register table in the flows.
import { messageOf } from '../../../src/support/errors';
import type { TablePreview } from '../../admin/table-views';
import type { PointChoices } from '../../admin/views';
import { deviceRuns, pointFieldsOf, TABLE_NODE, type DeviceRun } from '../common/line-devices';
import type { EditorNode } from '../common/red';
import { ask, mayUseLines } from '../common/server';
import { t } from '../common/text';
import { reachOf } from '../common/wiring';

export interface Source extends Pick<PointChoices, 'title' | 'points'> {
  /** Whether such a device's states come to the node. */
  readonly isWired: boolean;
  /** Why it has no points. */
  readonly trouble?: string;
}

/** How many nodes with one table its title names. */
const MOST_NAMED = 3;

/** Those that are wired to the node come first. */
export async function sourcesOf(receiver: EditorNode): Promise<Source[]> {
  const runs = deviceRuns();
  const wired = runs.filter(({ node, instances }) =>
    [node, ...instances].some((source) => reachOf(source, source === node ? 1 : undefined).has(receiver)),
  );
  const tables = new Map<string, DeviceRun[]>();
  for (const run of runs.filter(({ node }) => node.type === TABLE_NODE)) {
    const key = JSON.stringify(pointFieldsOf(run));
    tables.set(key, [...(tables.get(key) ?? []), run]);
  }

  const [models, ...ofTables] = await Promise.all([
    ask<PointChoices[]>('points'),
    ...[...tables].map(async ([fields, users]) => ({
      title: titleOf(users),
      isWired: users.some((run) => wired.includes(run)),
      ...(await pointsOfTable({ ...(JSON.parse(fields) as object), id: users[0]?.node.id })),
    })),
  ]);
  const ofModels = models.map((one) => ({
    ...one,
    isWired: wired.some(({ node }) => node.type === one.model),
  }));
  return [...ofTables, ...ofModels].sort((one, other) => Number(other.isWired) - Number(one.isWired));
}

function titleOf(users: readonly DeviceRun[]): string {
  const names = [...new Set(users.map(({ node }) => node._def.label.call(node)))];
  return [...names.slice(0, MOST_NAMED), ...(names.length > MOST_NAMED ? ['…'] : [])].join(', ');
}

async function pointsOfTable(device: object): Promise<Pick<Source, 'points' | 'trouble'>> {
  if (!mayUseLines()) return { points: [], trouble: t('server.forbiddenRemedy') };
  try {
    const { points = [], error } = await ask<TablePreview>('table/preview', {
      body: { device, withPoints: true },
    });
    return { points, trouble: error };
  } catch (error) {
    return { points: [], trouble: messageOf(error) };
  }
}
