// A gateway speaks either Modbus TCP or RTU over TCP, and its label seldom says which.
import type { Bus } from '../../src/bus/bus';
import { UnitAccess } from '../../src/device/unit-access';
import { isThere } from '../../src/diagnostics/scan';
import { hasCode, SubstationError, type ErrorCode } from '../../src/support/errors';
import { en, label, type Label } from '../../src/support/label';
import { withOwnBus, type BorrowedBus } from './borrowed-bus';

const OTHER = { tcp: 'rtu-tcp', 'rtu-tcp': 'tcp' } as const;
const TITLES = {
  tcp: label('Modbus TCP'),
  'rtu-tcp': label('Modbus RTU over TCP', 'Modbus RTU поверх TCP'),
};

const DEPLOY = label('deploy', 'разверните поток');
const SCAN_AGAIN = label('scan again', 'повторите поиск');

/** What came back with the other transport: from the unit, or from the gateway in its stead. */
interface Answer {
  readonly unit: number;
  readonly isDevice: boolean;
}

export interface FailedTest {
  /** The one that it used. */
  readonly bus: Bus;
  /** Of the bus's dialog. */
  readonly fields: object;
  readonly unit: number;
  /** Asks the unit something, with reads only. */
  readonly read: (bus: Bus, signal: AbortSignal) => Promise<unknown>;
}

/** If the unit answers with the other transport, returns an error that says so. Otherwise the same error. */
export async function blameTransport(
  error: unknown,
  { bus, fields, unit, read }: FailedTest,
  cancelled: AbortSignal,
): Promise<unknown> {
  const { transport } = bus.config.endpoint;
  if (transport !== 'tcp' && transport !== 'rtu-tcp') return error;
  if (!hasCode(error, 'TIMEOUT', 'OFFLINE', 'BAD_REPLY', 'LINK_DOWN')) return error;
  // Any reply proves the transport, and a line that works must not get a second master.
  if (!bus.transportAdvice || bus.units.get(unit).requests === 0) return error;

  const other = OTHER[transport];
  const answers = await withOwnBus(bus, { ...fields, transport: other }, cancelled, read).then(
    () => true,
    (failure: unknown) => hasCode(failure, 'DEVICE_EXCEPTION'),
  );
  return answers ? wrongTransportError(error.code, transport, { unit, isDevice: true }, DEPLOY) : error;
}

export interface Search extends Pick<BorrowedBus, 'bus' | 'use'>, Pick<FailedTest, 'fields'> {
  readonly from: number;
  readonly to: number;
  /** Milliseconds. */
  readonly timeoutAt: (unit: number) => number;
}

/** Gives an error if anything answers at these addresses with the transport that the bus does not have. */
export async function findWithOtherTransport(
  { bus, use, fields, from, to, timeoutAt }: Search,
  cancelled: AbortSignal,
): Promise<SubstationError | undefined> {
  const { transport } = bus.config.endpoint;
  if (transport !== 'tcp' && transport !== 'rtu-tcp') return undefined;
  const search = async (other: Bus, signal: AbortSignal): Promise<Answer | undefined> => {
    for (let unit = from; unit <= to; unit++) {
      const timeout = timeoutAt(unit);
      const isDevice = await isThere(
        new UnitAccess(other, unit, { priority: 'bulk', isSurvey: true, timeout, signal }),
      );
      // A gateway's own "no reply" proves the transport as well as a device's reply does.
      if (!other.transportAdvice) return { unit, isDevice };
    }
    return undefined;
  };
  const answer = await withOwnBus(bus, { ...fields, transport: OTHER[transport] }, cancelled, search).catch(
    (error: unknown) => {
      if (!hasCode(error, 'LINK_DOWN')) throw error;
      return undefined;
    },
  );
  const step = use.isShared ? DEPLOY : SCAN_AGAIN;
  return answer && wrongTransportError('TIMEOUT', transport, answer, step);
}

function wrongTransportError(
  code: ErrorCode,
  transport: keyof typeof OTHER,
  { unit, isDevice }: Answer,
  nextStep: Label,
): SubstationError {
  const other = OTHER[transport];
  const title = TITLES[other];
  const answers = isDevice ? label('it answers', 'отвечает') : label('the gateway answers', 'шлюз отвечает');
  return new SubstationError(
    code,
    en`Unit ${unit} does not answer over ${TITLES[transport]}, but ${answers} over ${title}. Set the bus’s "transport" to ${other}, and ${nextStep}.`
      .ru`Адрес ${unit} не отвечает по ${TITLES[transport]}, но ${answers} по ${title}. Задайте у шины "transport": ${other} и ${nextStep}.`,
    { brief: label(`the gateway speaks ${title['en-US']}`, `шлюз работает по ${title.ru}`) },
  );
}
