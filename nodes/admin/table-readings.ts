// Live values for the dialog of `substation-device`, with what the other addressings and byte orders would give.
import type { NodeAPI } from 'node-red';
import type { Bus } from '../../src/bus/bus';
import { openDevice } from '../../src/connect';
import type { Device } from '../../src/device/device';
import { isLastingRefusal } from '../../src/modbus/exceptions';
import { readTableText, type TableOptions } from '../../src/models/table/config';
import { TableError } from '../../src/models/table/csv/table-error';
import { fieldMaker, slotOfRow } from '../../src/models/table/fields';
import { tableModel } from '../../src/models/table/model';
import { readLimitsOf } from '../../src/models/table/readers';
import { isSilence } from '../../src/models/table/ignored-reads';
import { ServedReads } from '../../src/models/table/served-reads';
import { readTable } from '../../src/models/table/table';
import { ADDRESSINGS, type Addressing, type Row } from '../../src/models/table/terms';
import { BYTE_ORDERS } from '../../src/registers/byte-order';
import type { RegisterImage } from '../../src/registers/image';
import { overlaps } from '../../src/registers/read-plan';
import { badInput } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { withBorrowedBus } from './borrowed-bus';
import { usingDevice } from './bus-use';
import { blameTransport } from './other-transport';
import type { Call } from './route';
import { MOST_ROWS_SHOWN, optionsOfDialog } from './table-preview';
import type { Alternative, TableReadings } from './table-views';
import { resolvedFields } from './variables';
import type { TestProgress } from './views';

/** How many rows are compared, and how many of those may be wider than a register. */
const SAMPLE = 4;
const WIDE_IN_SAMPLE = 3;

export function readTableValues(
  RED: NodeAPI,
  { input, signal, progress }: Call<TestProgress>,
): Promise<TableReadings> {
  const fields = resolvedFields(RED, input, 'device');
  const [table, options] = [readTableText(fields), optionsOfDialog(fields)];
  const candidates = ADDRESSINGS.map((addressing) => ({
    addressing,
    rows: rowsWith(table, options, addressing),
  })).filter(({ rows }) => rows.length > 0);
  const first = candidates.find(({ addressing }) => addressing === options.addressing) ?? candidates[0];
  const model = tableModel({ ...fields, table, addressing: first?.addressing ?? options.addressing });
  const shown =
    fields.addressing && first?.addressing === options.addressing
      ? readable(first.rows.slice(0, MOST_ROWS_SHOWN))
      : [];
  const all = first?.rows ?? [];
  const fieldOf = fieldMaker(all);
  if (readable(all).length === 0)
    throw badInput(
      label(
        'Every row is write-only, so there is nothing to read.',
        'Все строки только для записи, поэтому читать нечего.',
      ),
      { brief: label('nothing to read', 'нечего читать') },
    );

  const line = resolvedFields(RED, input, 'bus');
  const { unit } = options;
  const read = (bus: Bus, ended: AbortSignal): Promise<unknown> =>
    usingDevice(openDevice(bus, model, { unit }), ended, async (device) => {
      const reader = new TrialReader(device, options);
      for (const { rows } of candidates) await reader.read(readable(rows).slice(0, 1), rows);
      reader.requireAnswer();
    });
  // Under another addressing, a row may fall on a register that must not be read.
  const commands = all.filter(({ isWriteOnly }) => isWriteOnly).map(slotOfRow);
  const isCommand = (row: Row): boolean => commands.some((slot) => overlaps(slot, slotOfRow(row)));
  let used: Bus | undefined;
  return withBorrowedBus(line, signal, (borrowed) => {
    used = borrowed.bus;
    progress({ line: borrowed.use });
    return usingDevice(openDevice(borrowed.bus, model, { unit }), borrowed.signal, async (device) => {
      const reader = new TrialReader(device, options);
      const alternatives: Alternative[] = [];
      for (const { addressing, rows } of candidates) {
        const sample = sampleOf(readable(rows), readable(all)).filter(
          (row) => rows === all || !isCommand(row),
        );
        if (sample.length > 0)
          alternatives.push({ addressing, rows: describe(sample, rows, await reader.read(sample, rows)) });
      }
      reader.requireAnswer();
      const image = await reader.read(shown, all);
      return {
        readings: shown.map((row) => ({
          line: row.line,
          words: wordsOf(row, image),
          value: fieldOf(row).decode(image),
        })),
        alternatives,
        hasWideRows: model.table.rows.some((row) => row.takesDefaultOrder),
      };
    });
  }).catch(async (error: unknown) => {
    throw used ? await blameTransport(error, { bus: used, fields: line, unit, read }, signal) : error;
  });
}

/** Some devices refuse a wrong address, and some keep silent. Neither is a failure while another address works. */
class TrialReader {
  readonly #device: Device;
  readonly #options: TableOptions;
  #silence: Error | undefined;
  #hasAnswered = false;

  constructor(device: Device, options: TableOptions) {
    this.#device = device;
    this.#options = options;
  }

  async read(rows: readonly Row[], all: readonly Row[]): Promise<RegisterImage> {
    const image = this.#device.newImage();
    if (rows.length === 0) return image;
    // As a survey, so that a wrong address does not take a running node's device offline.
    const access = this.#device.access({ priority: 'bulk', isSurvey: true });
    try {
      await new ServedReads(rows.map(fieldMaker(all)), readLimitsOf(all, this.#options)).load(access, image);
      this.#hasAnswered = true;
    } catch (error) {
      if (isLastingRefusal(error)) this.#hasAnswered = true;
      else if (isSilence(error)) this.#silence = error;
      else throw error;
    }
    return image;
  }

  requireAnswer(): void {
    if (this.#silence && !this.#hasAnswered) throw this.#silence;
  }
}

function rowsWith(table: string, options: TableOptions, addressing: Addressing): readonly Row[] {
  try {
    return readTable(table, { ...options, addressing }).rows;
  } catch (error) {
    if (error instanceof TableError) return [];
    throw error;
  }
}

/** Picks the same table lines for every addressing, where possible. Numbers are the easiest to compare. */
function sampleOf(rows: readonly Row[], usual: readonly Row[]): Row[] {
  const wide = usual.filter((row) => row.takesDefaultOrder).slice(0, WIDE_IN_SAMPLE);
  const numbers = usual.filter(({ type }) => type !== 'bool' && type !== 'text');
  const lines = [...new Set([...wide, ...numbers, ...usual])].slice(0, SAMPLE).map(({ line }) => line);
  const same = rows.filter(({ line }) => lines.includes(line));
  return same.length > 0 ? same : rows.slice(0, SAMPLE);
}

const readable = (rows: readonly Row[]): Row[] => rows.filter(({ isWriteOnly }) => !isWriteOnly);

const wordsOf = (row: Row, image: RegisterImage): number[] | null => image.words(slotOfRow(row)) ?? null;

function describe(rows: readonly Row[], all: readonly Row[], image: RegisterImage): Alternative['rows'] {
  const fieldOf = fieldMaker(all);
  return rows.map((row) => {
    const { name, unit, registers, address } = row;
    const values = BYTE_ORDERS.map((order) => [
      order,
      fieldOf(row.takesDefaultOrder ? { ...row, order } : row).decode(image),
    ]);
    return {
      name,
      unit,
      registers,
      address,
      words: wordsOf(row, image),
      values: Object.fromEntries(values) as Alternative['rows'][number]['values'],
    };
  });
}
