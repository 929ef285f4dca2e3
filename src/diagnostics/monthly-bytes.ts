import type { Bus } from '../bus/bus';
import { Cost } from '../bus/routine';
import { KEEP_ALIVE_DELAY as MODEM_KEEP_ALIVE_DELAY } from '../link/modem-call';
import { KEEP_ALIVE_DELAY } from '../link/tcp-link';

/** Both ways, in 30 days at the present intervals. Null until something has been polled. */
export interface MonthlyBytes {
  /** Modbus frames alone. */
  bytesPerMonth: number | null;
  /** With an estimate of the TCP/IP headers, but no heartbeats. Null also where the line is no network. */
  bytesPerMonthWithHeaders: number | null;
}

const MONTH = 30 * 24 * 3_600_000;
/** Bytes around a PDU. */
const FRAMING = { mbap: 7, rtu: 3 };
/** IPv4 and TCP, with no options. */
const HEADER = 40;
/** The request, the reply and an acknowledgement of each. */
const PACKETS_PER_REQUEST = 4;
const PACKETS_PER_KEEP_ALIVE = 2;

export function monthlyBytes({ routines, config, listens }: Bus): MonthlyBytes {
  const running = [...routines].filter((routine) => routine.period() > 0);
  if (!running.some(({ isMeasured }) => isMeasured))
    return { bytesPerMonth: null, bytesPerMonthWithHeaders: null };

  const wanted = running.reduce((sum, { rate }) => sum.add(rate, 1), new Cost());
  // A full line carries no more, however short the intervals are.
  const { requests, bytes } = new Cost().add(wanted, MONTH / Math.max(1, wanted.lineTime));
  const { transport } = config.endpoint;
  const frames = bytes + 2 * requests * (transport === 'tcp' ? FRAMING.mbap : FRAMING.rtu);

  const shortest = Math.min(...running.map((routine) => routine.period()));
  const silence = shortest * Math.max(0, 1 - wanted.lineTime);
  const delay = listens ? MODEM_KEEP_ALIVE_DELAY : KEEP_ALIVE_DELAY;
  const keepAlives = (MONTH / shortest) * Math.max(0, Math.ceil(silence / delay) - 1);
  const headers = HEADER * (PACKETS_PER_REQUEST * requests + PACKETS_PER_KEEP_ALIVE * keepAlives);
  const isNetwork = transport === 'tcp' || transport === 'rtu-tcp';
  return {
    bytesPerMonth: Math.round(frames),
    bytesPerMonthWithHeaders: isNetwork ? Math.round(frames + headers) : null,
  };
}
