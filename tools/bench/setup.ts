import { execFileSync, fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LOOPBACK } from '../../src/simulator/serve';
import type { Order, Metrics } from './protocol';

export const ROOT = join(__dirname, '../../..');
export const PEER = 'node-red-contrib-modbus@5.23.3';

export type Contender = 'ours' | 'peer';

export interface RunOptions {
  nodeFlags?: string[];
  /** Where it serves a dashboard. Default: nowhere. */
  pagePort?: number;
}

/** A temporary folder with a Node-RED user folder for each contender. */
export class Setup {
  readonly folder = mkdtempSync(join(tmpdir(), 'substation-bench-'));
  readonly #meterFolder = join(this.folder, 'meter');

  constructor() {
    process.on('exit', () => rmSync(this.folder, { recursive: true, force: true }));
    mkdirSync(join(this.folder, 'ours/node_modules'), { recursive: true });
    symlinkSync(ROOT, join(this.folder, 'ours/node_modules/node-red-contrib-substation'));
    // Node-RED loads a node only if it has a page.
    mkdirSync(this.#meterFolder);
    symlinkSync(join(__dirname, 'meter.js'), join(this.#meterFolder, 'meter.js'));
    writeFileSync(join(this.#meterFolder, 'meter.html'), '');
  }

  #installPeer(userDir: string): void {
    mkdirSync(userDir);
    writeFileSync(join(userDir, 'package.json'), '{ "private": true }');
    execFileSync('npm', ['install', '--ignore-scripts', '--silent', PEER], { cwd: userDir });
  }

  /** Runs these nodes in a new Node-RED for as long as the work takes. */
  async run<T>(
    contender: Contender,
    nodes: object[],
    work: (nodeRed: NodeRed) => Promise<T>,
    { nodeFlags = [], pagePort }: RunOptions = {},
  ): Promise<T> {
    const userDir = join(this.folder, contender);
    if (!existsSync(userDir)) this.#installPeer(userDir);
    const settings = {
      uiHost: LOOPBACK,
      uiPort: pagePort ?? 0,
      httpAdminRoot: false,
      httpNodeRoot: pagePort === undefined ? false : '/',
      flowFile: 'flows.json',
      credentialSecret: false,
      nodesDir: this.#meterFolder,
      telemetry: { enabled: false, updateNotification: false },
      editorTheme: { palette: { catalogues: [] } },
    };
    for (const name of readdirSync(userDir).filter((entry) => entry.startsWith('substation')))
      rmSync(join(userDir, name), { recursive: true });
    writeFileSync(join(userDir, 'settings.js'), `module.exports = ${JSON.stringify(settings)};`);
    writeFileSync(join(userDir, 'flows.json'), JSON.stringify([{ id: 'tab', type: 'tab' }, ...nodes]));
    const child = fork(require.resolve('node-red/red.js'), ['--userDir', userDir], {
      execArgv: [...process.execArgv, '--expose-gc', ...nodeFlags],
      cwd: userDir,
      silent: true,
    });
    const ended = once(child, 'exit');
    try {
      await untilStarted(child);
      return await work(new NodeRed(child));
    } finally {
      if (child.connected) child.disconnect();
      await ended;
    }
  }
}

function untilStarted(child: ChildProcess): Promise<void> {
  return new Promise((resolve, reject) => {
    let output = '';
    const take = (chunk: Buffer): void => {
      output = output.slice(-2000) + chunk.toString();
      if (output.includes('Started flows')) resolve();
      if (output.includes('missing types')) reject(new Error(output));
    };
    child.stdout?.on('data', take);
    child.stderr?.on('data', take);
    child.on('exit', () => reject(new Error(`Node-RED ended:\n${output}`)));
  });
}

export class NodeRed {
  readonly #child: ChildProcess;

  constructor(child: ChildProcess) {
    this.#child = child;
  }

  get pid(): number {
    return this.#child.pid ?? 0;
  }

  async order(order: Order): Promise<Metrics> {
    this.#child.send(order);
    const [metrics] = (await once(this.#child, 'message')) as [Metrics];
    return metrics;
  }

  /** What happens in so many seconds, after so many to settle. */
  async measure(settle: number, seconds: number): Promise<Metrics> {
    await sleep(1000 * settle);
    await this.order({ do: 'reset' });
    await sleep(1000 * seconds);
    return this.order({ do: 'read' });
  }

  /** The reading when the sinks have got so many messages from now on. */
  async untilCounted(count: number, sink?: string): Promise<Metrics> {
    await this.order({ do: 'reset' });
    for (;;) {
      await sleep(20);
      const metrics = await this.order({ do: 'read' });
      if ((sink === undefined ? total(metrics) : (metrics.counts[sink] ?? 0)) >= count) return metrics;
      if (metrics.seconds > 900) throw new Error(`Only ${total(metrics)} of ${count} messages came.`);
    }
  }
}

export function total({ counts }: Metrics): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}
