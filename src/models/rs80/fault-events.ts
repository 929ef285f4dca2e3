import { label } from '../../support/label';
import {
  countedBetween,
  FAULT,
  seemsReset,
  type JournalEvents,
  type Meaning,
  type PointValues,
} from '../../device/journal';
import { FAULT_KINDS, faultKind, faultMeaning } from './fault-codes';
import { COUNTER_PERIOD } from './scaling';

const KNOWN = [...FAULT_KINDS.keys()].map(faultMeaning);
const TRIPS = KNOWN.filter(({ isTrip }) => isTrip);

const UNREAD: Meaning = {
  point: FAULT,
  value: 'unknown',
  label: label('Fault recorded, but not read', 'Авария записана, но не прочитана'),
  severity: 'alarm',
  latch: null,
};

/** The counter says how many records came, and `lastFault` what the last one was. New latches name the others. */
function infer(before: PointValues, now: PointValues): Meaning[] {
  const code = Number(now['lastFault.code'] ?? 0);
  const isAnother =
    code !== 0 && ['lastFault.code', 'lastFault.current'].some((path) => now[path] !== before[path]);
  const counters = [
    { counterPeriod: COUNTER_PERIOD },
    before['counters.faults'],
    now['counters.faults'],
  ] as const;
  const counted = seemsReset(...counters) && !isAnother ? 0 : countedBetween(...counters);
  if (counted === 0 && !isAnother) return [];
  if (counted === 0) return [{ ...faultMeaning(code), mayCorrect: true }];
  // A poll in several requests can show the new counter beside the old code. That must not hide a trip.
  const isNamed = code !== 0 && (isAnother || faultMeaning(code).isTrip);
  const last = isNamed ? [faultMeaning(code)] : [];
  const latched = TRIPS.filter(
    ({ latch }) => latch && now[latch] && !before[latch] && latch !== last[0]?.latch,
  );
  const length = Math.max(0, counted - last.length);
  return [...Array.from({ length }, (_, index) => latched[index] ?? UNREAD), ...last];
}

interface FaultDetails {
  readonly code: number | null;
  readonly phases?: readonly string[] | null;
  readonly primary?: Readonly<Record<string, number | null>>;
}

/** The current is 3I0 for an earth fault, and else the greatest phase current. */
function meaningOf({ code, phases, primary }: FaultDetails): Meaning {
  const channels = faultKind(code ?? 0).current === 'earth' ? ['i0'] : ['ia', 'ib', 'ic'];
  const currents = channels.flatMap((name) => primary?.[name] ?? []);
  const current = currents.length > 0 ? Math.max(...currents) : null;
  return { ...faultMeaning(code ?? 0), phases: phases?.join(''), current };
}

export const faultEvents: JournalEvents<FaultDetails> = {
  hints: ['counters.faults', 'lastFault', 'unacknowledged', 'trip'],
  lookEvery: 30_000,
  noTrips: KNOWN.flatMap(({ isTrip, value }) => (isTrip ? [] : String(value))),
  known: KNOWN,
  meaningsOf: (record) => [meaningOf(record)],
  infer,
};
