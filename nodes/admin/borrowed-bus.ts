// A line has one master. So work from a dialog joins whatever bus has the line, and otherwise gets a
// temporary one, which lasts as long as the work.
import type { Bus } from '../../src/bus/bus';
import type { Endpoint } from '../../src/bus/line-settings';
import { readBusSettings } from '../../src/bus/settings';
import { createBus } from '../../src/connect';
import { SubstationError } from '../../src/support/errors';
import { Mutex } from '../../src/support/mutex';
import { whileHeld, type Holder } from './loan';
import { runningBuses, runningDevices } from './running';
import { differencesBetween, isSameLine } from './same-line';
import type { LineUse } from './views';

export interface Loan {
  readonly bus: Bus;
  readonly use: LineUse;
  /** Aborts when the work has to end. */
  readonly signal: AbortSignal;
}

const temporaries = new Set<Bus>();
/** So that two requests at once do not both find the line free. */
const choosing = new Mutex();

/** @param fields of a bus dialog, with the node's `id` */
export async function withBorrowedBus<T>(
  fields: Readonly<Record<string, unknown>>,
  cancelled: AbortSignal,
  work: (loan: Loan) => Promise<T>,
): Promise<T> {
  const settings = readBusSettings(fields);
  const { outcome } = await choosing.run(async () => {
    const found = await holderOf(settings.endpoint, fields.id);
    cancelled.throwIfAborted();
    const holder = found ?? { bus: temporaryBus(fields) };
    const { bus } = holder;
    const differences = bus.isSimulated ? [] : differencesBetween(settings, bus.settings);
    const use = { isSimulated: bus.isSimulated, isShared: found !== undefined, differences };
    return { outcome: whileHeld(holder, cancelled, (signal) => work({ bus, use, signal })) };
  });
  return outcome;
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
function holders(): (Holder & { id?: string })[] {
  const deployed = runningBuses().flatMap(({ node: { id, line }, stopped }) =>
    line instanceof SubstationError || line.link.state === 'closed' ? [] : [{ id, bus: line, stopped }],
  );
  return [...deployed, ...[...temporaries].map((bus) => ({ bus }))];
}

async function holderOf(endpoint: Endpoint, id: unknown): Promise<Holder | undefined> {
  const before = holders();
  if (endpoint.transport === 'simulator') {
    return before.find((own) => own.id === id && own.bus.isSimulated && runningDevices(own.bus).length > 0);
  }
  const matches = await Promise.all(before.map(({ bus }) => isSameLine(endpoint, bus.settings.endpoint)));
  const now = holders();
  // A deploy may have come while the names were being looked up.
  const hasChanged = now.length !== before.length || now.some(({ bus }, index) => bus !== before[index]?.bus);
  if (hasChanged) return holderOf(endpoint, id);
  const onLine = now.filter((_holder, index) => matches[index]);
  return onLine.find(({ bus }) => bus.link.state === 'up') ?? onLine[0];
}
