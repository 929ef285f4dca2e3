import { roundTo } from '../../support/format';
import type { Label } from '../../support/label';
import type { FaultAccount, FaultReporting } from '../../device/printing';
import { unknownCode } from '../rs-family/journal';
import { faultKind, faultMeaning } from './fault-codes';
import { CURVE_LABELS } from './printing';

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
const LONGEST = { deadTime: 65, reclaimTime: 125, loadShedding: 24 * 3600, sameMoment: 0.2 };

const isTrip = ({ code }: Details): boolean => faultMeaning(code ?? 0).isTrip === true;
const isReclosure = ({ type }: Details): boolean => /reclose/i.test(type ?? '');
const isShot = ({ type }: Details): boolean => type?.endsWith('Operated') === true;

const namesOn = (flags: Flags): string[] | null =>
  Object.values(flags).includes(null)
    ? null
    : Object.keys(flags).flatMap((name) => (flags[name] ? name.toUpperCase() : []));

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
  accountOf: (record) => ({
    label: faultMeaning(record.code ?? 0).label,
    isTrip: isTrip(record),
    isReclosure: isReclosure(record),
    phases: record.phases ?? [],
    values: { primary: record.primary, secondary: record.secondary },
    pickup: { primary: primaryPickup(record), secondary: record.setting.pickup },
    delay: record.setting.delay,
    operateTime: record.operateTime,
    curve: curveLabel(record.setting.curve),
    inputs: namesOn(record.inputs),
    relays: namesOn(record.relays),
  }),

  continues(earlier, record, seconds) {
    const lastStep = earlier.findLast(isReclosure);
    const awaitsOutcome = lastStep !== undefined && isShot(lastStep);
    if (isShot(record)) {
      const followsShedding =
        record.type === 'frequencyRecloseOperated' && earlier.at(-1)?.type === 'loadShedding';
      return seconds <= (followsShedding ? LONGEST.loadShedding : LONGEST.deadTime);
    }
    // A stage that picked up before the last record saw the same fault.
    const sincePickup = seconds - (record.operateTime ?? 0);
    if (isTrip(record) && !awaitsOutcome)
      return sincePickup <= LONGEST.sameMoment && record.code !== earlier.at(-1)?.code;
    return sincePickup <= (awaitsOutcome ? LONGEST.reclaimTime : LONGEST.sameMoment);
  },
};
