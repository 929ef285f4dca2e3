// We cannot dial a modem, and it may take minutes to dial again. So a deploy leaves its connection open.
import type { NodeAPI } from 'node-red';
import { keepModems } from '../../src/link/modem-watch';
import { SubstationError } from '../../src/support/errors';
import { onDeploy } from './deploys';
import { runningBuses } from './running';

/** Milliseconds for the next buses to open their links: after flows have stopped, and after they have started. */
const WAIT = { stopped: 2000, started: 200 };

let holds: (() => Promise<void>)[] = [];
let timer: NodeJS.Timeout | undefined;

export function keepModemsThroughDeploys(RED: NodeAPI): void {
  onDeploy(RED, 'modems', 'flows:stopping', () => {
    clearTimeout(timer);
    const ports = runningBuses().flatMap(({ line }) => {
      const endpoint = line instanceof SubstationError || !line.listens ? undefined : line.config.endpoint;
      return endpoint && 'port' in endpoint ? [endpoint.port] : [];
    });
    holds.push(...[...new Set(ports)].map((port) => keepModems(port)));
  });
  onDeploy(RED, 'modems', 'flows:stopped', () => letGoAfter(WAIT.stopped));
  onDeploy(RED, 'modems', 'flows:started', () => letGoAfter(WAIT.started));
}

function letGoAfter(milliseconds: number): void {
  clearTimeout(timer);
  if (holds.length === 0) return;
  timer = setTimeout(() => {
    for (const letGo of holds) void letGo();
    holds = [];
  }, milliseconds).unref();
}
