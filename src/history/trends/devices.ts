import { readJsonObject } from '../../support/typed-values';
import { FileFailure } from '../database/protocol';
import type { Sql } from '../database/service';
import type { KeptDevice } from '../types';

export function readDevices(sql: Sql): KeptDevice[] {
  return sql.rows<[string]>('SELECT json FROM devices').map(([json]) => {
    const device = readJsonObject(json);
    if (!Array.isArray(device?.points)) throw new FileFailure('damaged', 'an unreadable device');
    return device as unknown as KeptDevice;
  });
}

/** A point that is no longer recorded still has its past, and stays listed. */
export function mergeDevices(stored: readonly KeptDevice[], newer: readonly KeptDevice[]): KeptDevice[] {
  const devices = new Map(stored.map((device) => [device.id, device]));
  for (const device of newer) {
    const ids = new Set(device.points.map(({ id }) => id));
    const earlier = devices.get(device.id)?.points.filter(({ id }) => !ids.has(id)) ?? [];
    devices.set(device.id, { ...device, points: [...device.points, ...earlier] });
  }
  return [...devices.values()].sort((one, other) => (one.id < other.id ? -1 : 1));
}
