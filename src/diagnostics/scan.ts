import type { Bus } from '../bus/bus';
import type { ModelId } from '../device/model-id';
import { knownModels, modelFor } from '../device/known-models';
import type { Model } from '../device/model';
import { UnitAccess } from '../device/unit-access';
import { ignoreRefusal } from '../modbus/exceptions';
import { RegisterImage } from '../registers/image';
import { hasCode, SubstationError } from '../support/errors';
import { label } from '../support/label';
import { isRecord } from '../support/typed-values';
import { readScanRange } from './config';

export interface ScanRange {
  /** Default: 1. */
  from?: number | string;
  /** Default: 247. */
  to?: number | string;
  /** Milliseconds to wait at each address. Default: the bus's timeout. */
  timeout?: number | string;
}

export interface FoundUnit {
  unit: number;
  model: ModelId | 'unknown';
  /** With `readsNames`: the feeder's name, where the device stores one. */
  name?: string;
}

export interface ScanProgress {
  /** The address just tried. */
  unit: number;
  done: number;
  total: number;
  found: FoundUnit[];
}

export interface ScanOptions extends ScanRange {
  /** Ends the scan with CLOSED. */
  signal?: AbortSignal;
  onProgress?: (progress: ScanProgress) => void;
  /** Default: false. */
  readsNames?: boolean;
}

const busesInScan = new WeakSet<Bus>();

/** Finds the units on a line and names their models. It only reads, and takes turns with the polls. */
export async function scanBus(bus: Bus, options: ScanOptions = {}): Promise<FoundUnit[]> {
  const { signal, onProgress } = options;
  const { from, to, timeout } = readScanRange(options, bus.config.timeout);
  if (busesInScan.has(bus)) {
    throw new SubstationError(
      'BUSY',
      label(
        'This bus is being scanned already. Wait for that scan, or cancel it.',
        'На этой шине уже идёт поиск. Дождитесь окончания или отмените его.',
      ),
    );
  }

  busesInScan.add(bus);
  const release = bus.use();
  try {
    const found: FoundUnit[] = [];
    for (let unit = from; unit <= to; unit++) {
      const access = new UnitAccess(bus, unit, { priority: 'bulk', isSurvey: true, timeout, signal });
      const model = await survey(bus, access);
      const name = options.readsNames && model && (await nameOf(model, bus, access));
      if (model) found.push({ unit, model, ...(name && { name }) });
      onProgress?.({
        unit,
        done: unit - from + 1,
        total: to - from + 1,
        found: found.map((entry) => ({ ...entry })),
      });
    }
    return found;
  } finally {
    busesInScan.delete(bus);
    await release();
  }
}

async function survey(bus: Bus, access: UnitAccess): Promise<FoundUnit['model'] | undefined> {
  if (!(await isThere(access))) return undefined;
  for (const model of knownModels()) {
    if (await isOfModel(model, bus, access)) return model.id;
  }
  return 'unknown';
}

async function nameOf(id: FoundUnit['model'], bus: Bus, access: UnitAccess): Promise<string> {
  if (id === 'unknown') return '';
  try {
    const { feeder } = await modelFor(id).identify(access, new RegisterImage(bus.config.timezone));
    return typeof feeder === 'string' ? feeder.trim() : '';
  } catch (error) {
    if (!isUnanswered(error)) ignoreRefusal(error);
    return '';
  }
}

const isUnanswered = (error: unknown): error is SubstationError =>
  hasCode(error, 'TIMEOUT', 'BAD_REPLY', 'OFFLINE');

/** A refusal shows a device as well as a value does, and so does a reply from this address that arrives damaged. */
export async function isThere(access: UnitAccess): Promise<boolean> {
  try {
    await access.read('holding', 0, 1).catch(ignoreRefusal);
    return true;
  } catch (error) {
    if (!isUnanswered(error)) throw error;
    return isRecord(error.cause) && (error.cause.miss === 'badCrc' || error.cause.miss === 'cutShort');
  }
}

async function isOfModel(model: Model, bus: Bus, access: UnitAccess): Promise<boolean> {
  // One lost reply, or one "busy", should not leave a device unnamed.
  for (let attempt = 0; attempt <= bus.config.retries; attempt++) {
    try {
      return (await model.recognise?.(access, new RegisterImage(bus.config.timezone)))?.is === 'yes';
    } catch (error) {
      if (!isUnanswered(error)) ignoreRefusal(error);
    }
  }
  return false;
}
