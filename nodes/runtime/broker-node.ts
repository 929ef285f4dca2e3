// What the site node and the centre node do alike, beside Node-RED's own MQTT nodes.
import type { NodeStatusFill } from 'node-red';
import type { Publication } from '../../src/sites/protocol';
import { systemClock, type Timer } from '../../src/support/clock';
import { label, type Label } from '../../src/support/label';
import type { Notifier } from '../../src/support/notifier';
import { isRecord } from '../../src/support/typed-values';
import type { Handler, OnClose } from './define-node';
import type { Host, Message } from './host';

export const NO_BROKER = label('no broker', 'нет брокера');
export const DISK_FAILS = label('cannot write to the disk', 'нет записи на диск');

export type StatusLine = [fill: NodeStatusFill, text: Label, shape?: 'ring'];

interface End {
  readonly restored: Promise<void>;
  readonly publications: Notifier<Publication>;
  readonly problems: Notifier<unknown>;
  setConnected(isConnected: boolean): void;
  close(): Promise<void>;
}

interface Wiring {
  /** Leads to `mqtt out`. Counted from 1. */
  readonly output: number;
  readonly statusLine: () => StatusLine;
  /** For every message but those of a Status node. */
  readonly take: (msg: Message) => void;
}

/** Gives the handler of the node's input. */
export function wireToBroker(host: Host, onClose: OnClose, end: End, wiring: Wiring): Handler {
  end.publications.listen((publication) => host.send(wiring.output, { ...publication }));
  end.problems.listen((error) => host.raise(error));
  onClose(() => end.close());

  let timer: Timer;
  const showLater = (): void => {
    timer = systemClock.after(1000, () => {
      host.status(...wiring.statusLine());
      showLater();
    });
  };
  showLater();
  onClose(() => timer.cancel());

  return async (msg) => {
    await end.restored;
    if (isRecord(msg.status) && msg.payload === undefined) end.setConnected(msg.status.fill === 'green');
    else wiring.take(msg);
  };
}
