// One station on one box: the demo's flow, with its dashboard open in a browser.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { LOOPBACK } from '../../src/simulator/serve';
import { freePort } from './counterpart';
import { workOf } from './databases';
import { sink } from './flows';
import { machineTime } from './protocol';
import { MEGABYTE, type Result } from './result';
import { ROOT, type NodeRed, type Setup } from './setup';

/** Seconds. */
const TIMES = { settling: 20, counted: 60, mostToStart: 60 };

interface FlowNode {
  id: string;
  z?: string;
  unit?: number;
  interval?: number;
  wires?: string[][];
}

/** The demo, in which each device's states also go to a sink of its own. */
function demoFlow(): { nodes: object[]; devices: string[] } {
  const nodes = JSON.parse(readFileSync(join(ROOT, 'examples/08-dashboard.json'), 'utf8')) as FlowNode[];
  const devices = nodes.filter(({ unit, interval }) => unit !== undefined && interval !== undefined);
  for (const { id, wires } of devices) wires?.[0]?.push(`sink-${id}`);
  const sinks = devices.map(({ id, z }) => ({ ...sink(id), z }));
  return { nodes: [...nodes, ...sinks], devices: devices.map(({ id }) => id) };
}

/** Returns the time, on the machine's clock. */
async function untilAllAreHeard(nodeRed: NodeRed, devices: readonly string[]): Promise<number> {
  for (;;) {
    const { at, counts, seconds } = await nodeRed.order({ do: 'read' });
    if (devices.every((id) => id in counts)) return at;
    if (seconds > TIMES.mostToStart) throw new Error('Some devices of the demo have given no state.');
    await sleep(10);
  }
}

async function withPageOpen<T>(port: number, work: () => Promise<T>): Promise<T> {
  const executablePath = execFileSync('which', ['chromium']).toString().trim();
  const browser = await chromium.launch({ executablePath, args: ['--disable-background-networking'] });
  try {
    const page = await browser.newPage();
    await page.goto(`http://${LOOPBACK}:${port}/dashboard`);
    await page.locator('.ss-current', { hasText: /\d/ }).first().waitFor();
    return await work();
  } finally {
    await browser.close();
  }
}

async function costOf(nodeRed: NodeRed): Promise<string> {
  await sleep(1000 * TIMES.settling);
  const before = workOf(nodeRed.pid);
  const { cpuSeconds, seconds, peakRss } = await nodeRed.measure(0, TIMES.counted);
  const databases = workOf(nodeRed.pid);
  const cores = (cpuSeconds + databases.cpuSeconds - before.cpuSeconds) / seconds;
  const more = databases.rss > 0 ? `, and ${(databases.rss / MEGABYTE).toFixed(0)} MB for the history` : '';
  return `${(100 * cores).toFixed(1)}% of a core; ${(peakRss / MEGABYTE).toFixed(0)} MB${more}`;
}

export async function demoStation(setup: Setup): Promise<Result[]> {
  const pagePort = await freePort();
  const measure = (
    nodes: object[],
    devices: readonly string[],
    cost: (nodeRed: NodeRed) => Promise<string>,
  ): Promise<{ start: string; cost: string }> => {
    const begunAt = machineTime();
    const work = async (nodeRed: NodeRed): Promise<{ start: string; cost: string }> => ({
      start: `${(((await untilAllAreHeard(nodeRed, devices)) - begunAt) / 1000).toFixed(1)} s`,
      cost: await cost(nodeRed),
    });
    return setup.run('ours', nodes, work, { pagePort });
  };
  const { nodes, devices } = demoFlow();
  const empty = await measure([], [], costOf);
  const demo = await measure(nodes, devices, (nodeRed) => withPageOpen(pagePort, () => costOf(nodeRed)));
  const row = (work: string, figure: keyof typeof demo): Result => ({
    work,
    target: '',
    ours: demo[figure],
    peer: `with no flow: ${empty[figure]}`,
    isMet: true,
  });
  return [
    row(`the demo: from Node-RED’s launch until all ${devices.length} devices have given a value`, 'start'),
    row('the same with its dashboard open', 'cost'),
  ];
}
