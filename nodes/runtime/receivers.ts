// The nodes that store what they are sent. A sender holds its events until these have them on the disk.
import { setImmediate } from 'node:timers/promises';
import type { Node, NodeAPI } from 'node-red';
import type { Receivers } from '../../src/storage/handover';
import { deployGate } from './deploys';
import { reachOf } from './wires';

interface StoringReceiver {
  untilStored(): Promise<boolean>;
}

const STORING = new Map<string, StoringReceiver>();

/** Returns the function that takes it out again. Call that before the receiver stops taking messages. */
export function registerReceiver({ id }: Node, receiver: StoringReceiver): () => void {
  STORING.set(id, receiver);
  return () => STORING.get(id) === receiver && STORING.delete(id);
}

/** @param outputs counted from 1 */
export function receiversOf(RED: NodeAPI, sender: Node, outputs: readonly number[]): Required<Receivers> {
  const gate = deployGate(RED);
  return {
    ready: (closed) => gate(closed, sender),
    untilStored() {
      // A receiver answers for what it passes on.
      const reach = reachOf(RED, sender, outputs, ({ id }) => !STORING.has(id));
      const found = [...reach].flatMap((id) => {
        const receiver = STORING.get(id);
        return receiver ? [{ id, receiver }] : [];
      });
      return found.length === 0 ? undefined : untilAllHaveStored(found, reach.size);
    },
  };
}

async function untilAllHaveStored(
  found: readonly { id: string; receiver: StoringReceiver }[],
  nodesOnTheWay: number,
): Promise<boolean> {
  // Node-RED takes one turn of the event loop for each wire.
  for (let turns = nodesOnTheWay; turns >= 0; turns--) await setImmediate();
  if (found.some(({ id, receiver }) => STORING.get(id) !== receiver)) return false;
  return (await Promise.all(found.map(({ receiver }) => receiver.untilStored()))).every(Boolean);
}
