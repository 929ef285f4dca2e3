// The time from a trip to its event, on a long line.
import { setTimeout as sleep } from 'node:timers/promises';
import { SIMULATOR_COMMANDS } from '../../src/simulator/commands';
import { bareLoop } from './bare-loop';
import { ourBus, ourRelay, sink, units } from './flows';
import type { Result } from './result';
import { BAUD_RATE, onLine } from './serial-line';
import type { Setup } from './setup';

const RELAYS = 32;
const TRIPS = 64;
const INTERVAL = 20_000;
const GOLDEN_SECTION = 0.618034;

export async function timeToAlarm(setup: Setup): Promise<Result[]> {
  const pollsASecond = await onLine(setup, (path) => bareLoop(path, BAUD_RATE, 10));
  // In a loop of full polls, a trip waits half a round on average, and is known at the end of that reply.
  const ofBareLoop = (RELAYS / 2 + 1) / pollsASecond;
  const [latches, records]: [number[], number[]] = [[], []];

  await onLine(
    setup,
    (path, { line }) => {
      const config = { interval: INTERVAL, watchInterval: 100, wires: [[], ['sink-events'], []] };
      const relays = units(RELAYS).map((unit) => ourRelay('bus', unit, 'events', config));
      const nodes = [ourBus('bus', { path, baudRate: BAUD_RATE }), ...relays, sink('events')];
      // So that a stage trips at the moment of the fault.
      for (const unit of units(RELAYS)) {
        const relay = line.at(unit);
        if (relay) SIMULATOR_COMMANDS.setSettings(relay, { 'overcurrent1.delay': 0 });
      }
      return setup.run('ours', nodes, async (nodeRed) => {
        await sleep(1.5 * INTERVAL);
        for (let trip = 0; trip < TRIPS; trip++) {
          const unit = 1 + ((13 * trip) % RELAYS);
          const { at } = await nodeRed.order({ do: 'reset' });
          line.at(unit)?.fault({ reclose: 'none' });
          // Spread over a round, and independent of it.
          await sleep(2500 + 700 * ((trip * GOLDEN_SECTION) % 1));
          const { alarms } = await nodeRed.order({ do: 'read' });
          const secondsTo = (point: string): number =>
            ((alarms[`bus/${unit}/${point}`] ?? Infinity) - at) / 1000;
          latches.push(secondsTo('unacknowledged/overcurrent1'));
          records.push(secondsTo('fault'));
          line.at(unit)?.set({ 'unacknowledged.overcurrent1': false });
        }
      });
    },
    RELAYS,
  );

  const meanOf = (times: number[]): number => times.reduce((sum, time) => sum + time, 0) / times.length;
  return [
    {
      work: `${RELAYS} РС80, watched, full states every 20 s: from a trip to its alarm event`,
      target: '0.5 of a bare loop of full polls',
      ours: `${(meanOf(latches) / ofBareLoop).toFixed(2)}: ${meanOf(latches).toFixed(2)} s; with its record ${meanOf(records).toFixed(2)} s`,
      peer: `bare loop: ${ofBareLoop.toFixed(2)} s`,
      isMet: meanOf(latches) <= 0.5 * ofBareLoop,
    },
  ];
}
