// A line can have only one master. So a request from a dialog uses the bus that already has the line. If
// there is none, it gets a temporary bus until the request ends.
import { Bus } from '../../src/bus/bus';
import { readBusConfig, type CheckedBusConfig } from '../../src/bus/config';
import type { Endpoint } from '../../src/bus/line-config';
import { createBus } from '../../src/connect';
import { MemoryLink } from '../../src/link/memory-link';
import { hostsOverlap } from '../../src/link/shared-listener';
import { SubstationError } from '../../src/support/errors';
import { en, label } from '../../src/support/label';
import { Mutex } from '../../src/support/mutex';
import { placeOf } from '../runtime/node-places';
import { runningBuses, runningDevices } from '../runtime/running';
import { isSameLine } from '../runtime/shared-line';
import { whileHeld, type Holder } from './bus-use';
import { listenUntilNextClick } from './modems';
import type { LineUse } from './views';

export interface BorrowedLine extends LineUse {
  /** The editor's id of the bus that has the line, unless that is the dialog's own. */
  otherBus?: string;
}

export interface BorrowedBus {
  readonly bus: Bus;
  readonly use: BorrowedLine;
  /** Aborts when the work has to end. */
  readonly signal: AbortSignal;
}

/** A deployed bus in a subflow runs under its instances' ids and its own. The editor knows only the last. */
type NamedHolder = Holder & { id?: string; editorId?: string };

const temporaries = new Set<Bus>();
/** So that two requests at once do not both find the line free. */
const choosing = new Mutex();

/** @param fields of a bus dialog, with the node's `id` */
export async function withBorrowedBus<T>(
  fields: Readonly<Record<string, unknown>>,
  cancelled: AbortSignal,
  work: (borrowed: BorrowedBus) => Promise<T>,
): Promise<T> {
  const config = readBusConfig(fields);
  const { outcome } = await choosing.run(async () => {
    const found = (await holderOf(config.endpoint, fields.id)) ?? holderOfPort(config.endpoint, fields.id);
    cancelled.throwIfAborted();
    const holder = found ?? { bus: temporaryBus(fields) };
    const { bus } = holder;
    const differences = bus.isSimulated ? [] : differencesBetween(config, bus.config);
    const otherBus = otherBusOf(found, fields.id);
    const use = {
      isSimulated: bus.isSimulated,
      isShared: found !== undefined,
      differences,
      ...(otherBus && { otherBus }),
    };
    const outcome = whileHeld(holder, cancelled, (signal) =>
      work({ bus, use, signal }).finally(
        () => signal.reason instanceof SubstationError || listenUntilNextClick(config.endpoint),
      ),
    );
    return { outcome };
  });
  return outcome;
}

/**
 * A second master on the line that `first` has or had. Use it only where nothing answers. It has a connection
 * of its own, except to a modem, which makes only one.
 */
export async function withOwnBus<T>(
  first: Bus,
  fields: object,
  cancelled: AbortSignal,
  work: (bus: Bus, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const holder = first.listens ? holders().find(({ bus }) => bus === first) : undefined;
  let stopHearing: (() => void) | undefined;
  const throughFirst = new MemoryLink(first.linkName, (answer) => {
    stopHearing?.();
    stopHearing = first.traffic.listen(({ direction, bytes }) => {
      if (direction === 'received' && bytes) answer(bytes);
    });
    return (frame) => first.writeUnawaited(frame);
  });
  const bus = holder ? new Bus(throughFirst, readBusConfig(fields)) : createBus(fields);
  try {
    return await whileHeld({ bus, stopped: holder?.stopped }, cancelled, (signal) => work(bus, signal));
  } finally {
    stopHearing?.();
  }
}

/** A bus without an id takes whoever dials its port. A second bus there would take its modem away. */
function holderOfPort(wanted: Endpoint, ownId: unknown): NamedHolder | undefined {
  if (!('host' in wanted) || !wanted.listen) return undefined;
  const holder = holders().find(
    ({
      bus: {
        config: { endpoint },
      },
    }) =>
      'host' in endpoint &&
      endpoint.listen &&
      !endpoint.modemId &&
      endpoint.port === wanted.port &&
      hostsOverlap(endpoint.host, wanted.host),
  );
  if (!holder || !otherBusOf(holder, ownId)) return holder;
  throw new SubstationError(
    'BAD_CONFIG',
    en`Another bus takes every modem that dials port ${wanted.port}, because its "modemId" is blank. Give that bus its modem’s id and deploy, or choose another port.`
      .ru`Все модемы на порту ${wanted.port} принимает другая шина, потому что у неё не задан "modemId". Укажите у неё идентификатор её модема и разверните потоки или выберите другой порт.`,
    { brief: label('the port is another bus’s', 'порт занят другой шиной') },
  );
}

function otherBusOf({ editorId }: Partial<NamedHolder> = {}, ownId: unknown): string | undefined {
  return typeof ownId === 'string' && !`-${ownId}`.endsWith(`-${editorId ?? ''}`) ? editorId : undefined;
}

function temporaryBus(fields: object): Bus {
  const bus = createBus(fields);
  temporaries.add(bus);
  bus.linkChanged.listen(({ state }) => {
    if (state === 'closed') temporaries.delete(bus);
  });
  return bus;
}

/** The buses that have a link or are trying for one. A deployed bus that no node uses has none. */
function holders(): NamedHolder[] {
  const deployed = runningBuses().flatMap((node) => {
    const { id, line, stopped } = node;
    if (line instanceof SubstationError || line.link.state === 'closed') return [];
    return [{ id, editorId: placeOf(node).at(-1), bus: line, stopped }];
  });
  return [...deployed, ...[...temporaries].map((bus) => ({ bus }))];
}

async function holderOf(endpoint: Endpoint, id: unknown): Promise<NamedHolder | undefined> {
  const before = holders();
  if (endpoint.transport === 'simulator') {
    return before.find((own) => own.id === id && own.bus.isSimulated && runningDevices(own.bus).length > 0);
  }
  const matches = await Promise.all(before.map(({ bus }) => isSameLine(endpoint, bus.config.endpoint)));
  const now = holders();
  // A deploy may have come while the names were being looked up.
  const hasChanged = now.length !== before.length || now.some(({ bus }, index) => bus !== before[index]?.bus);
  if (hasChanged) return holderOf(endpoint, id);
  const onLine = now.filter((_holder, index) => matches[index]);
  return onLine.find(({ bus }) => bus.link.state === 'up') ?? onLine[0];
}

/** The properties that decide what goes on the wire or how it is read, where two buses on one line differ. */
function differencesBetween(one: CheckedBusConfig, other: CheckedBusConfig): string[] {
  const [ours, theirs] = [comparable(one), comparable(other)];
  return Object.keys(ours).filter((name) => ours[name] !== theirs[name]);
}

function comparable({ endpoint, baudRate, gap, timezone }: CheckedBusConfig): Record<string, unknown> {
  const framing = 'path' in endpoint ? { parity: endpoint.parity, stopBits: endpoint.stopBits } : {};
  const modem =
    'host' in endpoint && endpoint.listen ? { host: endpoint.host, modemId: endpoint.modemId } : {};
  return { transport: endpoint.transport, ...modem, baudRate, ...framing, gap, timezone: timezone.name };
}
