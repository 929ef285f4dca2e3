// The time from a trip to its events, on a long line.
import { setTimeout as sleep } from 'node:timers/promises';
import { units } from './flows';
import { machineTime } from './protocol';
import type { Result } from './result';
import type { Setup } from './setup';
import { bareDelays, CONDITIONS, delaysIn, faultsOf, meanOf, ourDelays, RELAYS } from './trip-line';
import { trip, untilRecorded, withOurNodes, type Delays } from './trip-line';

const TRIPS = 64;
const BUSBAR = { relays: 8, faults: 7 };
/** For each start, the seconds after it at which one relay trips. The first polls end within 9 s. */
const STARTS = {
  early: [[1.5], [3.5], [5.5], [7.5]],
  late: [0, 1, 2, 3, 4].map((run) => [9, 11.5, 14].map((after) => after + 0.25 * run)),
};
const OLD_RECORDS = 6;
const BARE_TRIPS = 9;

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
  let [trips, faultEvents] = [0, 0];
  const start = (times: readonly number[]): Promise<Delays[]> =>
    withOurNodes(setup, OLD_RECORDS, async (nodeRed, line) => {
      const { at: startedAt } = await nodeRed.order({ do: 'reset' });
      const made: { tripped: number[]; at: number }[] = [];
      for (const after of times) {
        await sleep(startedAt + 1000 * after - machineTime());
        const tripped = oneRelay(++trips);
        made.push({ tripped, at: trip(line, tripped) });
      }
      for (const { tripped, at } of made) await untilRecorded(nodeRed, tripped, at);
      // A second event for one trip would follow soon.
      await sleep(500);
      const metrics = await nodeRed.order({ do: 'read' });
      faultEvents += metrics.counts.faults ?? 0;
      return made.map(({ tripped, at }) => delaysIn(metrics, tripped, at));
    });
  const [early, late]: [Delays[], Delays[]] = [[], []];
  for (const times of STARTS.early) early.push(...(await start(times)));
  for (const times of STARTS.late) late.push(...(await start(times)));
  const bare = await bareDelays(setup, faultsOf(BARE_TRIPS, oneRelay));
  return [
    rowOf('one trip in the first 9 s after a start, during the first polls', 0.5, early, bare),
    rowOf('one trip from 9 to 15 s after a start, while journals are read', 0.5, late, bare),
    {
      work: `the fault events of those ${trips} trips`,
      target: 'one each',
      ours: String(faultEvents),
      isMet: faultEvents === trips && [...early, ...late].every(({ records }) => !records.includes(Infinity)),
    },
  ];
}
