import { SerialLink } from '../../src/link/serial-link';
import { rtuFrame } from '../../src/modbus/crc';
import { UNACKNOWLEDGED } from '../../src/models/rs-family/signalling';
import { POLL } from './flows';

const REPLY_LENGTH = 5 + 2 * POLL.count;
const LATCHES_AT = 3 + 2 * (UNACKNOWLEDGED - POLL.address);

/** Polls one unit, and tells whether it shows a trip. */
export type BarePoll = (unit: number) => Promise<boolean>;

/** For a loop that sends the next request the moment that a reply is in, and checks nothing. */
export async function withBarePolls<T>(
  path: string,
  baudRate: number,
  work: (poll: BarePoll) => Promise<T>,
): Promise<T> {
  let reply = Buffer.alloc(0);
  let onReply: (isLatched: boolean) => void = () => undefined;
  const connection = await new SerialLink({ path, baudRate, parity: 'none', stopBits: 1 }).connect({
    data(bytes) {
      reply = Buffer.concat([reply, bytes]);
      if (reply.length >= REPLY_LENGTH) onReply(reply.readUInt16BE(LATCHES_AT) !== 0);
    },
    lost: () => undefined,
  });
  const poll: BarePoll = (unit) =>
    new Promise((resolve) => {
      [reply, onReply] = [Buffer.alloc(0), resolve];
      connection.write(rtuFrame(unit, Buffer.of(3, 0, POLL.address, 0, POLL.count)));
    });
  return work(poll).finally(() => connection.close(false));
}

/** Its polls a second. */
export function bareLoop(path: string, baudRate: number, seconds: number): Promise<number> {
  return withBarePolls(path, baudRate, async (poll) => {
    const start = performance.now();
    let polls = 0;
    for (; performance.now() - start < 1000 * seconds; polls++) await poll(1);
    return polls / ((performance.now() - start) / 1000);
  });
}
