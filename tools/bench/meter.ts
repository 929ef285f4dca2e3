import { monitorEventLoopDelay } from 'node:perf_hooks';
import type { Node, NodeAPI, NodeDef, NodeMessage } from 'node-red';
import { valueAt } from '../../src/support/tree';
import { changesOf } from './changes';
import { meterStates } from './meters';
import { machineTime, type Metrics, type Order } from './protocol';

const PERIOD = 1000;
const TOLERANCE = 100;

/**
 * `bench-sink` counts good messages, and passes an empty one on, so that it can close a loop. `bench-changes` sends
 * its payload’s `rate` of changes a second for its `seconds`, and counts them. `bench-meters` sends the states of its
 * payload’s number of meters each second.
 */
export = (RED: NodeAPI): void => {
  const fresh = (): Pick<Metrics, 'at' | 'counts' | 'countedAt' | 'onTime' | 'longestGap' | 'alarms'> & {
    cpu: NodeJS.CpuUsage;
    lags: number[];
  } => ({
    at: machineTime(),
    cpu: process.cpuUsage(),
    lags: [],
    counts: {},
    countedAt: NaN,
    onTime: 0,
    longestGap: 0,
    alarms: {},
  });
  let tally = fresh();
  let isResting = false;
  // Off until ordered, because its timer costs processor time.
  const stalls = monitorEventLoopDelay({ resolution: 1 });

  RED.nodes.registerType('bench-sink', function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    // Changed in place, so that the meter leaves no garbage of its own for a full collection.
    const lastHeard = new Map<unknown, { heardAt: number }>();
    this.on('input', (msg, send) => {
      if (valueAt(msg.payload, ['quality']) === 'offline') return;
      if (valueAt(msg.payload, ['severity']) === 'alarm') tally.alarms[String(msg.topic)] ??= machineTime();
      const now = performance.now();
      tally.counts[config.name] = (tally.counts[config.name] ?? 0) + 1;
      tally.countedAt = machineTime();
      const last = lastHeard.get(msg.topic);
      const gap = last ? now - last.heardAt : 0;
      if (Math.abs(gap - PERIOD) <= TOLERANCE) tally.onTime++;
      if (gap > tally.longestGap) tally.longestGap = gap;
      if (last) last.heardAt = now;
      else lastHeard.set(msg.topic, { heardAt: now });
      if (!isResting) send({ payload: true });
    });
  });

  RED.nodes.registerType('bench-changes', function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    const nextPoll = changesOf();
    this.on('input', (msg) => {
      const { rate, seconds } = msg.payload as { rate: number; seconds: number };
      const start = performance.now();
      let sent = 0;
      const timer = setInterval(() => {
        while (sent < rate * Math.min(seconds, (performance.now() - start) / 1000)) {
          const { state, events } = nextPoll();
          this.send([state, events]);
          sent += events.length;
          tally.counts.changes = (tally.counts.changes ?? 0) + events.length;
        }
        if (sent >= rate * seconds) clearInterval(timer);
      }, 1);
    });
  });

  RED.nodes.registerType('bench-meters', function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    this.on('input', ({ payload }) => {
      // Spread over the second, as polls are.
      for (let tenth = 0; tenth < 10; tenth++) {
        const send = (): void => this.send([meterStates(Number(payload), Date.now(), tenth)]);
        setTimeout(() => setInterval(send, PERIOD), (tenth * PERIOD) / 10);
      }
    });
  });

  const noteLag = ({ payload }: NodeMessage): void => {
    if (valueAt(payload, ['quality']) === 'good')
      tally.lags.push(Date.now() - Date.parse(String(valueAt(payload, ['timestamp']))));
  };

  process.on('message', (order: Order) => {
    if (order.do === 'reset') tally = fresh();
    if (order.do === 'collectGarbage') gc?.();
    if (order.do === 'watchStalls') stalls.enable();
    if (order.do === 'watchLag') {
      RED.nodes.getNode(order.id).on('input', (msg, _send, done) => {
        noteLag(msg);
        done();
      });
    }
    if (order.do === 'rest' || order.do === 'send') isResting = order.do === 'rest';
    if (order.do === 'send') RED.nodes.getNode(order.id).receive(order.msg);
    const at = machineTime();
    const { user, system } = process.cpuUsage(tally.cpu);
    const metrics: Metrics = {
      at,
      seconds: (at - tally.at) / 1000,
      cpuSeconds: (user + system) / 1e6,
      peakRss: 1024 * process.resourceUsage().maxRSS,
      heap: process.memoryUsage().heapUsed,
      longestStall: stalls.max / 1e6,
      lags: {
        count: tally.lags.length,
        median: tally.lags.sort((a, b) => a - b)[tally.lags.length >> 1] ?? NaN,
      },
      counts: tally.counts,
      countedAt: tally.countedAt - tally.at,
      onTime: tally.onTime,
      longestGap: tally.longestGap,
      alarms: tally.alarms,
    };
    process.send?.(metrics);
  });
  process.on('disconnect', () => process.exit());
};
