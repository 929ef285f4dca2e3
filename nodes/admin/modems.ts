// A modem cannot be called. So a dialog listens for it, and it stays connected from one click to the next.
import type { NodeAPI } from 'node-red';
import { readEndpoint, type Endpoint } from '../../src/bus/line-config';
import { keepModems, watchModems, type ModemWatch } from '../../src/link/modem-watch';
import { endpointName } from '../../src/link/tcp-link';
import { sleep, systemClock } from '../../src/support/clock';
import { DEPLOYS } from '../runtime/deploys';
import { errorView, type Call } from './route';
import { resolvedFields } from './variables';
import type { ModemsView } from './views';

/** Both are milliseconds. */
const UNTIL_NEXT_CLICK = 120_000;
const LOOK_EVERY = 250;

/** The ports that stay open after a scan or a test. A deploy may need them for something else. */
const lingering = new Set<ModemWatch>();
DEPLOYS.changed.listen(() => lingering.forEach(stopLingering));

function stopLingering(watch: ModemWatch): void {
  lingering.delete(watch);
  void watch.close();
}

function keepForAWhile(port: number): void {
  const release = keepModems(port);
  setTimeout(() => void release(), UNTIL_NEXT_CLICK).unref();
}

/** Call it before the bus of a scan or a test lets go. It does nothing for a bus that does not listen. */
export function listenUntilNextClick(endpoint: Endpoint): void {
  if (!('host' in endpoint) || !endpoint.listen) return;
  const watch = watchModems(endpoint);
  lingering.add(watch);
  setTimeout(() => stopLingering(watch), UNTIL_NEXT_CLICK).unref();
  keepForAWhile(endpoint.port);
}

/** Listens until the dialog closes, and tells it of each change. */
export async function showModems(RED: NodeAPI, call: Call<ModemsView>): Promise<null> {
  const { input, language, signal, progress } = call;
  const endpoint = readEndpoint({ ...resolvedFields(RED, input, 'bus'), modemId: '' });
  if (!('host' in endpoint) || !endpoint.listen) return null;
  const watch = watchModems(endpoint);
  try {
    for (let shown = ''; ;) {
      await sleep(systemClock, LOOK_EVERY, signal);
      const problem = watch.problem();
      if (!problem && !watch.isListening()) continue;
      const view = {
        place: endpointName(endpoint.host, endpoint.port),
        error: problem && errorView(problem, language),
        modems: watch.unknown(),
      };
      if (JSON.stringify(view) !== shown) progress(view);
      shown = JSON.stringify(view);
    }
  } finally {
    keepForAWhile(endpoint.port);
    await watch.close();
  }
}
