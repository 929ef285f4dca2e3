// The time from a trip to its events, on a long line.
import { setTimeout as sleep } from 'node:timers/promises';
import { units } from './flows';
import { machineTime } from './protocol';
import type { Result } from './result';
import type { Setup } from './setup';
import { bareDelays, CONDITIONS, delaysIn, faultsOf, meanOf, ourDelays, RELAYS } from './trip-line';
import { trip, withOurNodes, type Delays } from './trip-line';

const TRIPS = 64;
const BUSBAR = { relays: 8, faults: 7 };
/** In each start, one relay trips every `every` seconds of the `window`. */
const START = { runs: 6, window: 15, every: 3, oldRecords: 12, bareTrips: 15 };
/** Seconds in which the first polls end. */
const FIRST_POLLS = 7.5;

const oneRelay = (number: number): number[] => [1 + ((13 * number) % RELAYS)];
const seconds = (time: number): string => `${time.toFixed(2)} s`;

/** The mean times to the last alarm and the last record of a fault. */
function rowOf(work: string, most: number, ours: readonly Delays[], bare: readonly number[]): Result {
  const alarm = meanOf(ours.map(({ alarms }) => Math.max(...alarms)));
  const record = meanOf(ours.map(({ records }) => Math.max(...records)));
  const early = ours.filter(({ alarms, records }) => Math.min(...records) < Math.max(...alarms)).length;
  const ratio = alarm / meanOf(bare);
  return {
    work: `${CONDITIONS}: ${work}`,
    target: `${most} of a bare loop of full polls; no record before an alarm`,
    ours: `${ratio.toFixed(2)}: ${seconds(alarm)}; record ${seconds(record)}; ${early} of ${ours.length} out of order`,
    peer: `bare loop: ${seconds(meanOf(bare))}`,
    isMet: ratio <= most && early === 0 && record < Infinity,
  };
}

export async function timeToAlarm(setup: Setup): Promise<Result[]> {
  const faults = faultsOf(TRIPS, oneRelay);
  const [ours, bare] = [await ourDelays(setup, faults, 30), await bareDelays(setup, faults)];
  return [rowOf('from one trip to its alarm', 0.5, ours, bare)];
}

export async function busbarFault(setup: Setup): Promise<Result[]> {
  const { relays, faults: count } = BUSBAR;
  const sections = RELAYS / relays;
  const faults = [
    ...faultsOf(count, (number) => units(relays).map((place) => sections * place - (number % sections))),
    ...faultsOf(count, (number) => units(relays).map((place) => relays * (number % sections) + place)),
  ];
  const [ours, bare] = [await ourDelays(setup, faults, 20), await bareDelays(setup, faults)];
  return ['scattered', 'neighbouring'].map((kind, index) => {
    const part = <T>(all: T[]): T[] => all.slice(index * count, (index + 1) * count);
    return rowOf(`${relays} ${kind} relays trip at once, to the last alarm`, 0.7, part(ours), part(bare));
  });
}

export async function tripsAtStart(setup: Setup): Promise<Result[]> {
  const trips: (Delays & { after: number })[] = [];
  let faultEvents = 0;
  for (let run = 0; run < START.runs; run++) {
    await withOurNodes(setup, START.oldRecords, async (nodeRed, line) => {
      const { at: startedAt } = await nodeRed.order({ do: 'reset' });
      const made = [];
      for (let after = (START.every * (run + 1)) / START.runs; after <= START.window; after += START.every) {
        await sleep(startedAt + 1000 * after - machineTime());
        const tripping = oneRelay(trips.length + made.length);
        made.push({ after, tripping, at: trip(line, tripping) });
      }
      await sleep(4000);
      const metrics = await nodeRed.order({ do: 'read' });
      trips.push(...made.map(({ after, tripping, at }) => ({ after, ...delaysIn(metrics, tripping, at) })));
      faultEvents += metrics.counts.faults ?? 0;
    });
  }
  const bare = await bareDelays(setup, faultsOf(START.bareTrips, oneRelay));
  const [early, late] = [true, false].map((isEarly) =>
    trips.filter(({ after }) => after <= FIRST_POLLS === isEarly),
  );
  return [
    rowOf(`one trip in the first ${FIRST_POLLS} s, during the first polls`, 0.5, early ?? [], bare),
    rowOf(`one trip from then to ${START.window} s, while journals are read`, 0.5, late ?? [], bare),
    {
      work: `the fault events of those ${trips.length} trips`,
      target: 'one each',
      ours: String(faultEvents),
      isMet: faultEvents === trips.length && trips.every(({ records }) => !records.includes(Infinity)),
    },
  ];
}
