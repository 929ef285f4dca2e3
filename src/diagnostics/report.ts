import type { Bus } from '../bus/bus';
import { MISSES } from '../bus/failures';
import type { Transport } from '../bus/config';
import type { UnitHealth } from '../bus/unit-health';
import type { LinkStatus } from '../link/reconnecting-link';
import type { Miss } from '../modbus/framer';
import { roundTo } from '../support/format';
import { joinLabels, label } from '../support/label';
import { mapValues } from '../support/tree';
import { monthlyBytes, type MonthlyBytes } from './monthly-bytes';

export interface Trouble {
  kind: Miss['kind'] | 'twoDevices';
  /** A few words, in the bus's language. */
  label: string;
  advice: string;
}

/** Counts run from the bus's start. */
export interface UnitReport {
  unit: number;
  state: UnitHealth['state'];
  requests: number;
  replies: number;
  timeouts: number;
  badFrames: number;
  exceptions: number;
  doubleReplies: number;
  /** Milliseconds from the start of a request to the end of its reply. */
  replyTime: { last: number; mean: number; max: number } | null;
  /** What is wrong now, or was within the last minute. */
  trouble: Trouble | null;
}

export interface BusReport extends MonthlyBytes {
  timestamp: string;
  link: { name: string; transport: Transport; state: LinkStatus['state']; cause: string | null };
  /** Per cent of the last ten seconds for which the line was held. */
  load: number;
  /** Per cent of the line that the polls would take if each ran when due. */
  demand: number;
  waiting: number;
  skippedBytes: number;
  /** Whether the adapter returns what is sent; null until a read has shown it. */
  echo: boolean | null;
  units: UnitReport[];
}

const TROUBLE_SHOWN_FOR = 60_000;

const TROUBLES = {
  ...MISSES,
  twoDevices: {
    brief: label('two devices on one address', 'два устройства с одним адресом'),
    advice: label(
      'One request got two replies. Give each device an address of its own, or check whether the gateway repeats replies.',
      'На один запрос пришло два ответа. Дайте каждому устройству свой адрес или проверьте, не повторяет ли ответы шлюз.',
    ),
  },
};

export function reportOn(bus: Bus): BusReport {
  const { link, config, statistics } = bus;
  return {
    timestamp: config.timezone.format(bus.clock.epoch()),
    link: {
      name: bus.linkName,
      transport: config.endpoint.transport,
      state: link.state,
      cause: link.state === 'down' ? link.error.text[config.errorLanguage] : null,
    },
    load: roundTo(100 * statistics.load, 1),
    demand: roundTo(100 * bus.demand.total, 1),
    ...monthlyBytes(bus),
    waiting: statistics.waiting,
    skippedBytes: statistics.skippedBytes,
    echo: statistics.echoes ?? null,
    units: bus.units.expected().map(([unit, health]) => reportOnUnit(bus, unit, health)),
  };
}

function reportOnUnit(bus: Bus, unit: number, health: UnitHealth): UnitReport {
  const { requests, replies, timeouts, badFrames, exceptions, doubleReplies, replyTime } = health;
  const kind = troubleOf(health, bus.clock.now());
  return {
    unit,
    state: bus.link.state === 'down' ? 'offline' : health.state,
    requests,
    replies,
    timeouts,
    badFrames,
    exceptions,
    doubleReplies,
    replyTime: replyTime ? mapValues(replyTime, (milliseconds) => roundTo(milliseconds, 1)) : null,
    trouble: kind
      ? {
          kind,
          label: TROUBLES[kind].brief[bus.config.language],
          advice: joinLabels(...[bus.transportAdvice ?? []].flat(), TROUBLES[kind].advice)[
            bus.config.errorLanguage
          ],
        }
      : null,
  };
}

function troubleOf(health: UnitHealth, now: number): Trouble['kind'] | undefined {
  if (now - health.lastDoubleReplyAt < TROUBLE_SHOWN_FOR) return 'twoDevices';
  return health.state === 'offline' || now - health.lastMissAt < TROUBLE_SHOWN_FOR
    ? health.lastMiss
    : undefined;
}
