// The polls of a table's device.
import { PROBE_LENGTH } from '../../bus/owed-replies';
import type { StateReader } from '../../device/model';
import { DeviceException, ignoreRefusal } from '../../modbus/exceptions';
import type { RegisterImage } from '../../registers/image';
import { overlaps, type PlanOptions } from '../../registers/read-plan';
import { SubstationError } from '../../support/errors';
import { hex } from '../../support/format';
import { en, joinLabels, label, listOf, type Label } from '../../support/label';
import { slotOfRow } from './fields';
import { mentionOf } from './row-name';
import type { Refusal, ServedReads } from './served-reads';
import type { Row } from './terms';

/** How many rows a message names. */
const MOST_NAMED = 10;

const writeOnlySlotsOf = (rows: readonly Row[]): ReturnType<typeof slotOfRow>[] =>
  rows.filter(({ isWriteOnly }) => isWriteOnly).map(slotOfRow);

export function readLimitsOf(rows: readonly Row[], { maxRegisters, maxGap }: PlanOptions): PlanOptions {
  return { maxRegisters, maxGap, avoid: writeOnlySlotsOf(rows) };
}

/** Where a test read touches no write-only row: at 0, or else at a row that is read, or else behind them. */
export function probeAddressOf(rows: readonly Row[]): number {
  const holding = rows.filter(({ registers }) => registers === 'holding');
  const slots = writeOnlySlotsOf(holding);
  const candidates = [
    0,
    ...holding.map(({ address }) => address),
    ...slots.map((one) => one.address + one.count),
  ];
  const isFree = (address: number): boolean =>
    !slots.some((slot) => overlaps(slot, { space: 'holding', address, count: PROBE_LENGTH }));
  return candidates.find(isFree) ?? 0;
}

/** For a table with nothing to read. Any reply to a test read shows that the device is there. */
export function presenceReader(probeAddress: number): StateReader {
  return {
    refresh: () => Promise.resolve(),
    async poll(access) {
      await access.read('holding', probeAddress, 1).catch(ignoreRefusal);
    },
  };
}

export function rowsReader(rows: readonly Row[], reads: ServedReads, image: RegisterImage): StateReader {
  let told: { revision: number; problem: SubstationError | undefined } | undefined;
  return {
    refresh() {
      reads.replan();
      return Promise.resolve();
    },
    poll: (access) => reads.load(access, image),
    problem() {
      const { revision, refused } = reads;
      if (told?.revision !== revision) told = { revision, problem: problemOf(rows, [...refused.values()]) };
      return told.problem;
    },
  };
}

function problemOf(rows: readonly Row[], refusals: readonly Refusal[]): SubstationError | undefined {
  if (refusals.length === 0) return undefined;
  const rowsOf = (isIgnored: boolean): Row[] => {
    const some = refusals.filter(({ error }) => error instanceof DeviceException !== isIgnored);
    return rows.filter((row) => some.some((refusal) => overlaps(refusal, slotOfRow(row))));
  };
  const [refused, ignored] = [rowsOf(false), rowsOf(true)];
  const codes = refusals.flatMap(({ error }) =>
    error instanceof DeviceException ? hex(error.exception) : [],
  );
  const exceptions = [...new Set(codes)].sort().join(', ');
  const findings = [
    refused.length > 0 &&
      en`The device refuses ${namesOf(refused)} with exception ${exceptions}, so their values are null.`
        .ru`Устройство отклоняет ${namesOf(refused)} с исключением ${exceptions}, поэтому их значения равны null.`,
    ignored.length > 0 &&
      en`The device ignores reads of ${namesOf(ignored)} and answers others, so their values are null.`
        .ru`Устройство не отвечает на чтение ${namesOf(ignored)}, хотя отвечает на другие запросы, поэтому их значения равны null.`,
  ].filter((finding) => finding !== false);
  const remedy = label('Check these rows and "addressing".', 'Проверьте эти строки и "addressing".');
  const count = refused.length + ignored.length;
  const brief =
    ignored.length > 0
      ? label(`rows not read: ${count}`, `не читается строк: ${count}`)
      : label(`rows refused: ${count}`, `отклонено строк: ${count}`);
  return new SubstationError(
    refused.length > 0 ? 'DEVICE_EXCEPTION' : 'TIMEOUT',
    joinLabels(...findings, remedy),
    { brief },
  );
}

function namesOf(rows: readonly Row[]): Label {
  const names = rows.slice(0, MOST_NAMED).map(mentionOf);
  const more = rows.length - MOST_NAMED;
  return listOf(
    [listOf(names), more > 0 ? en` and ${more} more rows`.ru` и другие строки (${more})` : ''],
    '',
  );
}
