import { SerialLink } from '../../src/link/serial-link';
import { rtuFrame } from '../../src/modbus/crc';
import { POLL } from './flows';

const REPLY_LENGTH = 5 + 2 * POLL.count;

/** Polls a second of a loop that sends the next request the moment that a reply is in, and checks nothing. */
export async function bareLoop(path: string, baudRate: number, seconds: number): Promise<number> {
  const request = rtuFrame(1, Buffer.of(3, 0, POLL.address, 0, POLL.count));
  let received = 0;
  let onReply = (): void => undefined;
  const connection = await new SerialLink({ path, baudRate, parity: 'none', stopBits: 1 }).connect({
    data(bytes) {
      received += bytes.length;
      if (received % REPLY_LENGTH === 0) onReply();
    },
    lost: () => undefined,
  });
  const start = performance.now();
  while (performance.now() - start < 1000 * seconds) {
    await new Promise<void>((resolve) => {
      onReply = resolve;
      connection.write(request);
    });
  }
  const rate = received / REPLY_LENGTH / ((performance.now() - start) / 1000);
  await connection.close(false);
  return rate;
}
