// A gateway speaks either Modbus TCP or RTU over TCP, and its label seldom says which.
import type { Bus } from '../../src/bus/bus';
import { hasCode, SubstationError } from '../../src/support/errors';
import { en, label } from '../../src/support/label';
import { withOwnBus } from './borrowed-bus';

const OTHER = { tcp: 'rtu-tcp', 'rtu-tcp': 'tcp' } as const;
const TITLES = {
  tcp: label('Modbus TCP'),
  'rtu-tcp': label('Modbus RTU over TCP', 'Modbus RTU поверх TCP'),
};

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
  const health = bus.units.get(unit);
  // Any reply proves the transport, and a line that works must not get a second master.
  const hasWorked = health.replies > 0 || bus.units.expected().some(([, { replies }]) => replies > 0);
  if (hasWorked || health.requests === 0) return error;

  const other = OTHER[transport];
  const answers = await withOwnBus({ ...fields, transport: other }, cancelled, read).then(
    () => true,
    (failure: unknown) => hasCode(failure, 'DEVICE_EXCEPTION'),
  );
  if (!answers) return error;
  const title = TITLES[other];
  return new SubstationError(
    error.code,
    en`Unit ${unit} does not answer over ${TITLES[transport]}, but it answers over ${title}. Set the bus’s "transport" to ${other}, and deploy.`
      .ru`Адрес ${unit} не отвечает по ${TITLES[transport]}, но отвечает по ${title}. Задайте у шины "transport": ${other} и разверните поток.`,
    { brief: label(`the gateway speaks ${title['en-US']}`, `шлюз работает по ${title.ru}`) },
  );
}
