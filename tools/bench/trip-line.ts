// A long line of relays that trip on demand, as our nodes and a bare loop see it. Times are in seconds.
import { setTimeout as sleep } from 'node:timers/promises';
import { SIMULATOR_COMMANDS } from '../../src/simulator/commands';
import type { SimulatedLine } from '../../src/simulator/simulated-line';
import { withBarePolls } from './bare-loop';
import { onTab, ourBus, ourRelay, sink, units } from './flows';
import { machineTime, type Metrics } from './protocol';
import { BAUD_RATE, onLine } from './serial-line';
import type { NodeRed, Setup } from './setup';

export const RELAYS = 32;
export const CONDITIONS = `${RELAYS} РС80 at ${BAUD_RATE} baud, watchInterval 100, interval 20000`;
/** Milliseconds: a little more than a round of watches. */
const ROUND_OF_WATCHES = 700;
const LONGEST_WAIT = 60_000;

/** The relays that trip at once. `phase` says when in a round, from 0 to 1. */
export interface Fault {
  readonly units: readonly number[];
  readonly phase: number;
}

/** From a fault to each of its relays' events. Infinity for one that has not come. */
export interface Delays {
  readonly alarms: number[];
  readonly records: number[];
}

export const meanOf = (times: readonly number[]): number =>
  times.reduce((sum, time) => sum + time, 0) / times.length;

/** So many faults, spread evenly over a round. */
export const faultsOf = (count: number, unitsOf: (number: number) => number[]): Fault[] =>
  Array.from({ length: count }, (_, number) => ({ units: unitsOf(number), phase: (number + 0.5) / count }));

/** Gives the moment, on the machine's clock. */
export function trip(line: SimulatedLine, tripping: readonly number[]): number {
  const at = machineTime();
  for (const unit of tripping) line.at(unit)?.fault({ reclose: 'none' });
  return at;
}

function restore(line: SimulatedLine, tripped: readonly number[]): void {
  for (const unit of tripped)
    line.at(unit)?.set({ 'unacknowledged.overcurrent1': false, 'breaker.position': 'closed' });
}

function onTripLine<T>(
  setup: Setup,
  oldRecords: number,
  work: (path: string, line: SimulatedLine) => Promise<T>,
): Promise<T> {
  const prepare = async (path: string, { line }: { line: SimulatedLine }): Promise<T> => {
    // So that a stage trips at the moment of the fault.
    for (const relay of units(RELAYS).flatMap((unit) => line.at(unit) ?? []))
      SIMULATOR_COMMANDS.setSettings(relay, { 'overcurrent1.delay': 0 });
    for (let record = 0; record < oldRecords; record++) {
      trip(line, units(RELAYS));
      await sleep(20);
    }
    await sleep(200);
    restore(line, units(RELAYS));
    return work(path, line);
  };
  return onLine(setup, prepare, RELAYS);
}

/** From each fault until a bare loop of full polls has seen the last of its relays. */
export function bareDelays(setup: Setup, faults: readonly Fault[]): Promise<number[]> {
  return onTripLine(setup, 0, (path, line) =>
    withBarePolls(path, BAUD_RATE, async (poll) => {
      const delays: number[] = [];
      let [unit, pollTime] = [0, 0];
      const pollNext = async (): Promise<boolean> => {
        const start = machineTime();
        const isLatched = await poll((unit = 1 + (unit % RELAYS)));
        pollTime = machineTime() - start;
        return isLatched;
      };
      for (const { units: tripping, phase } of faults) {
        const place = (tripping[0] ?? 0) + phase * RELAYS;
        do await pollNext();
        while (unit % RELAYS !== Math.floor(place) % RELAYS);
        const tripped = sleep((place % 1) * pollTime).then(() => trip(line, tripping));
        for (const unseen = new Set(tripping); unseen.size > 0;) if (await pollNext()) unseen.delete(unit);
        delays.push((machineTime() - (await tripped)) / 1000);
        restore(line, tripping);
      }
      return delays;
    }),
  );
}

/** The work begins as the flows start. The sink `faults` counts the `fault` events. */
export function withOurNodes<T>(
  setup: Setup,
  oldRecords: number,
  work: (nodeRed: NodeRed, line: SimulatedLine) => Promise<T>,
): Promise<T> {
  const config = { interval: 20_000, watchInterval: 100, wires: [[], ['sink-events', 'is-fault'], []] };
  const rule = { property: 'payload.point', rules: [{ t: 'eq', v: 'fault', vt: 'str' }] };
  const nodes = [
    ...units(RELAYS).map((unit) => ourRelay('bus', unit, 'events', config)),
    onTab({ id: 'is-fault', type: 'switch', ...rule, wires: [['sink-faults']] }),
    ...['events', 'faults'].map((name) => sink(name)),
  ];
  return onTripLine(setup, oldRecords, (path, line) =>
    setup.run('ours', [ourBus('bus', { path, baudRate: BAUD_RATE }), ...nodes], (nodeRed) =>
      work(nodeRed, line),
    ),
  );
}

/** @param at the moment of the fault */
export function delaysIn({ alarms }: Metrics, tripped: readonly number[], at: number): Delays {
  const delaysOf = (point: string): number[] =>
    tripped.map((unit) => ((alarms[`bus/${unit}/${point}`] ?? Infinity) - at) / 1000);
  return { alarms: delaysOf('unacknowledged/overcurrent1'), records: delaysOf('fault') };
}

export async function untilRecorded(
  nodeRed: NodeRed,
  tripped: readonly number[],
  at: number,
): Promise<Delays> {
  for (;;) {
    await sleep(250);
    const delays = delaysIn(await nodeRed.order({ do: 'read' }), tripped, at);
    if (!delays.records.includes(Infinity) || machineTime() - at > LONGEST_WAIT) return delays;
  }
}

/** @param settling the time from the start to the first fault */
export function ourDelays(setup: Setup, faults: readonly Fault[], settling: number): Promise<Delays[]> {
  return withOurNodes(setup, 0, async (nodeRed, line) => {
    const all: Delays[] = [];
    await sleep(1000 * settling);
    for (const { units: tripping, phase } of faults) {
      // The relays that were restored are polled first.
      await sleep(ROUND_OF_WATCHES * (1.5 + phase) + 80 * tripping.length);
      await nodeRed.order({ do: 'reset' });
      all.push(await untilRecorded(nodeRed, tripping, trip(line, tripping)));
      restore(line, tripping);
    }
    return all;
  });
}
