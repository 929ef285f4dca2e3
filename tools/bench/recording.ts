// The steps that the scenarios with an oscillogram share. Unit 1 has the recording.
import type { Relays } from './counterpart';
import { onTab, sink } from './flows';
import type { Metrics } from './protocol';
import type { NodeRed } from './setup';

const NAME = 'waves';

export function makeRecording({ line }: Relays, samples: number): void {
  line.at(1)?.configure({ oscillogramSamples: samples });
  line.at(1)?.fault();
}

export const recordingNodes = (bus: string): object[] => [
  onTab({
    id: NAME,
    type: 'substation-oscillogram',
    bus,
    unit: 1,
    interval: 0,
    wires: [[`sink-${NAME}`], []],
  }),
  sink(NAME),
];

/** What happens from the input to the message. */
export async function fetchRecording(nodeRed: NodeRed): Promise<Metrics> {
  await nodeRed.order({ do: 'send', id: NAME, msg: {} });
  return nodeRed.untilCounted(1, NAME);
}
