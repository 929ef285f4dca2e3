import { roundTo } from '../../support/format';
import { label, type Label } from '../../support/label';
import type { FaultAccount, FaultReporting } from '../../device/printing';
import type { WordedAccount } from '../../reports/incidents';
import { unknownCode } from '../rs-family/journal';
import { faultKind, faultMeaning } from './fault-codes';
import { CURVE_LABELS } from './printing';
import { DESHUNT_LABEL } from './stages';

type Flags = Readonly<Record<string, boolean | null>>;

interface Details extends Pick<FaultAccount, 'operateTime'>, Readonly<FaultAccount['values']> {
  readonly code: number | null;
  readonly type: string | null;
  readonly phases: readonly string[] | null;
  readonly setting: { pickup: number | null; delay: number | null; curve: string | number | null };
  readonly inputs: Flags;
  readonly relays: Flags;
}

/** Seconds: the most that the relay can be set to, with a margin. Shed load waits for the frequency to recover. */
const LONGEST = { deadTime: 65, reclaimTime: 125, loadShedding: 24 * 3600 };
/** Seconds: between two records of one moment, and from a reclosure's command until the current flows. */
const [SAME_MOMENT, CLOSING_TIME] = [0.2, 1];

const isTrip = ({ code }: Details): boolean => faultMeaning(code ?? 0).isTrip === true;
const isReclosure = ({ type }: Details): boolean => /reclose/i.test(type ?? '');
const isShot = ({ type }: Details): boolean => type?.endsWith('Operated') === true;
const isSuccess = ({ type }: Details): boolean => type?.endsWith('Succeeded') === true;
/** Such as `autoreclose1`, for its shot and for each of its outcomes. */
const reclosureOf = ({ type }: Details): string | undefined => /^.*reclose\d?/i.exec(type ?? '')?.[0];

const namesOn = (flags: Flags): string[] | null =>
  Object.values(flags).includes(null)
    ? null
    : Object.keys(flags).flatMap((name) => (flags[name] ? name.toUpperCase() : []));

/** The others are named as their terminals are marked. */
const signalLabel = (name: string): Label => (name === 'DESHUNT' ? DESHUNT_LABEL : label(name));

const curveLabel = (curve: string | number | null): Label | null =>
  curve === null ? null : (CURVE_LABELS[curve] ?? unknownCode(Number(curve)).label);

/** By the ratio that the record's own currents show, which need not be today's. */
function primaryPickup({ code, primary, secondary, setting }: Details): number | null {
  const channels =
    faultKind(code ?? 0).current === 'earth' ? (['i0'] as const) : (['ia', 'ib', 'ic'] as const);
  for (const channel of channels) {
    const [high, low] = [primary[channel], secondary[channel]];
    if (high && low && setting.pickup !== null) return roundTo(setting.pickup * Math.round(high / low), 3);
  }
  return null;
}

export const faultReporting: FaultReporting<Details> = {
  accountOf: (record): WordedAccount => ({
    label: faultMeaning(record.code ?? 0).label,
    isTrip: isTrip(record),
    isReclosure: isReclosure(record),
    ...(isShot(record) && { reclosure: 'made' }),
    ...(isSuccess(record) && { reclosure: 'held' }),
    phases: record.phases ?? [],
    values: { primary: record.primary, secondary: record.secondary },
    pickup: { primary: primaryPickup(record), secondary: record.setting.pickup },
    delay: record.setting.delay,
    operateTime: record.operateTime,
    curve: curveLabel(record.setting.curve),
    inputs: namesOn(record.inputs),
    relays: namesOn(record.relays),
    signals: [record.inputs, record.relays].flatMap((flags) => namesOn(flags) ?? []).map(signalLabel),
  }),

  continues(earlier, record, seconds) {
    const last = earlier.at(-1);
    if (!last || isSuccess(last)) return false;
    if (record.type === 'frequencyRecloseOperated')
      return earlier.findLast(isTrip)?.type === 'loadShedding' && seconds <= LONGEST.loadShedding;
    if (isShot(record)) return seconds <= LONGEST.deadTime;
    if (isTrip(record)) return isSameFault(earlier, record, seconds);
    const shot = earlier.findLast(isReclosure);
    const isAwaited = shot !== undefined && isShot(shot) && reclosureOf(shot) === reclosureOf(record);
    // A failure is recorded with the trip that caused it, even if that was a new fault.
    return isAwaited ? seconds <= LONGEST.reclaimTime : !isSuccess(record) && seconds <= SAME_MOMENT;
  },
};

/** A stage saw the same fault if it had picked up by the last record, or did so as the breaker reclosed. */
function isSameFault(earlier: readonly Details[], trip: Details, seconds: number): boolean {
  const untilPickup = seconds - (trip.operateTime ?? 0);
  const sinceShot = earlier.slice(earlier.findLastIndex(isShot) + 1);
  if (sinceShot.length === 0) return untilPickup <= CLOSING_TIME;
  return untilPickup <= SAME_MOMENT && sinceShot.every(({ code }) => code !== trip.code);
}
