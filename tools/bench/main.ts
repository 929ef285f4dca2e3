// `npm run bench [-- scenario…]`. The method is in docs/performance.md.
import { cpus } from 'node:os';
import { messageOf } from '../../src/support/errors';
import { Properties } from '../../src/support/properties';
import { demoStation } from './demo';
import { history } from './history';
import { dispatchCentre } from './iec104';
import { longestOscillogram } from './longest';
import { millionPolls, processorTime, tableTime } from './loops';
import { redial } from './modems';
import { pollingTime } from './polling';
import { tableOf, type Result } from './result';
import { manyDevices } from './scale';
import { oscillogram, overloadedLine } from './serial-line';
import { coldStart, manySites } from './sites';
import { busbarFault, timeToAlarm, tripsAtStart } from './trips';
import { PEER, Setup } from './setup';

const SCENARIOS = {
  polling: pollingTime,
  busbar: busbarFault,
  start: tripsAtStart,
  demo: demoStation,
  line: overloadedLine,
  trips: timeToAlarm,
  oscillogram,
  longest: longestOscillogram,
  cpu: processorTime,
  table: tableTime,
  scale: manyDevices,
  modems: redial,
  heap: millionPolls,
  sites: manySites,
  cold: coldStart,
  iec104: dispatchCentre,
  history,
};
const NAMES = Object.keys(SCENARIOS) as (keyof typeof SCENARIOS)[];

async function main(): Promise<void> {
  const asked = process.argv
    .slice(2)
    .map((scenario) => new Properties({ scenario }).choice('scenario', NAMES));
  const setup = new Setup();
  const results: Result[] = [];
  for (const name of asked.length > 0 ? asked : NAMES) {
    console.error(`Measuring: ${name}…`);
    results.push(...(await SCENARIOS[name](setup)));
  }
  console.log(
    `\n${cpus().length} × ${cpus()[0]?.model ?? 'CPU'}, Node.js ${process.version}; the peer is ${PEER}\n`,
  );
  console.log(tableOf(results));
  if (results.some((result) => !result.isMet)) process.exitCode = 1;
}

main().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exit(1);
});
