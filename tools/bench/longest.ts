// The longest oscillogram, over Modbus TCP.
import { setTimeout as sleep } from 'node:timers/promises';
import { serveRelays } from './counterpart';
import { ourBus } from './flows';
import type { Metrics } from './protocol';
import { fetchRecording, makeRecording, recordingNodes } from './recording';
import { MEGABYTE, type Result } from './result';
import type { Setup } from './setup';

/** From an input to the message with every form of the recording, and by how much the peak of memory rose. */
async function download(setup: Setup, samples: number): Promise<Metrics & { growth: number }> {
  const relays = await serveRelays(1, 'mbap');
  makeRecording(relays, samples);
  const nodes = [ourBus('bus', { transport: 'tcp', port: relays.port }), ...recordingNodes('bus')];
  return setup
    .run('ours', nodes, async (nodeRed) => {
      await sleep(5000);
      const before = await nodeRed.order({ do: 'watchStalls' });
      const after = await fetchRecording(nodeRed);
      return { ...after, growth: after.peakRss - before.peakRss };
    })
    .finally(() => relays.close());
}

export async function longestOscillogram(setup: Setup): Promise<Result[]> {
  const [quarter, whole] = [await download(setup, 16_384), await download(setup, 65_535)];
  const costOf = ({ seconds, growth }: typeof whole): string =>
    `${seconds.toFixed(1)} s, ${(growth / MEGABYTE).toFixed(0)} MB`;
  return [
    {
      work: 'a 65,535-sample oscillogram, unpaced',
      target: '4 times the time of a quarter of it; no stall over 20 ms',
      ours: `${costOf(whole)} (a quarter: ${costOf(quarter)}); longest stall ${whole.longestStall.toFixed(0)} ms`,
      isMet: whole.seconds <= 4 * quarter.seconds && whole.longestStall <= 20,
    },
  ];
}
