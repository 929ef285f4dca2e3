// What the sidebar shows by itself. All of it is known already: nothing here touches a line.
import type { Bus } from '../../src/bus/bus';
import type { StateDescription } from '../../src/device/point';
import { reportOn } from '../../src/diagnostics/report';
import type { Decoded } from '../../src/registers/description';
import { MODEL_IDS } from '../../src/index';
import { SubstationError } from '../../src/support/errors';
import { en, label, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { instanceNameOf, placeOf } from '../runtime/node-places';
import { describePoints, lastValues } from './points';
import { errorView, type Call } from './route';
import { runningBuses, runningDevices, type PollOutcome, type RunningDevice } from './running';
import type { BusSummary, LiveValues, UnitSummary } from './views';

export function summariseBuses({ language }: Call): BusSummary[] {
  return runningBuses().map(({ node: { id, name = '', line: bus } }) => {
    if (bus instanceof SubstationError) return { id, name, error: errorView(bus, language), units: [] };
    const { link, load, demand } = reportOn(bus);
    return {
      id,
      name,
      line: { name: link.name, transport: link.transport, state: link.state, load, demand },
      error: bus.link.state === 'down' ? errorView(bus.link.error, language) : undefined,
      units: unitsOn(bus).map((running) => summariseUnit(running, language)),
    };
  });
}

export function liveValues({ input, language }: Call): LiveValues {
  const running = findUnit(input);
  const poll = standingOf(running);
  if (!poll) return { timestamp: null, points: [] };
  if ('error' in poll) return { timestamp: null, error: errorView(poll.error, language), points: [] };
  const { device } = running;
  return {
    timestamp: device.bus.config.timezone.format(poll.epoch),
    points: describePoints(device, language),
  };
}

/** The deployed device that `bus`, `model` and `unit` name, and the signal that its bus has stopped. */
export function findUnit(input: Call['input']): RunningDevice & { stopped: AbortSignal } {
  const parts = Properties.ofArguments(input);
  const [model, unit] = [
    parts.choice('model', [...MODEL_IDS, 'device']),
    parts.integer('unit', { min: 0, max: 255 }),
  ];
  const running = runningBuses().find(({ node }) => node.id === input.bus);
  const bus = running?.node.line;
  const found =
    bus && !(bus instanceof SubstationError)
      ? unitsOn(bus).find(({ device }) => device.model.id === model && device.unit === unit)
      : undefined;
  if (running && found) return { ...found, stopped: running.stopped };
  const brief = label('not deployed', 'узел не развёрнут');
  throw new SubstationError(
    'CLOSED',
    en`No deployed node on that bus reads a ${model} at unit ${unit}.`
      .ru`На этой шине нет развёрнутого узла, который читает ${model} по адресу ${unit}.`,
    {
      brief,
    },
  );
}

/** One for each device, however many nodes read it: the first that polls gives the name, and the last the values. */
function unitsOn(bus: Bus): RunningDevice[] {
  const units = new Map<string, RunningDevice>();
  for (const running of runningDevices(bus).sort((a, b) => Number(b.polls) - Number(a.polls))) {
    const key = `${running.device.model.id}/${running.device.unit}`;
    const known = units.get(key) ?? running;
    const isFresher = (running.lastPoll?.at ?? -1) > (known.lastPoll?.at ?? -1);
    units.set(key, isFresher ? { ...running, node: known.node } : known);
  }
  return [...units.values()].sort((a, b) => a.device.unit - b.device.unit);
}

/** While the link is down, report its error instead of an old poll. */
function standingOf({ device: { bus }, lastPoll }: RunningDevice): PollOutcome | undefined {
  return bus.link.state === 'down' ? { error: bus.link.error } : lastPoll;
}

function summariseUnit(running: RunningDevice, language: Language): UnitSummary {
  const { device, node, polls } = running;
  const unit = {
    model: device.model.id,
    unit: device.unit,
    name: polls ? nameOf(node) : '',
    // The editor knows a node in a subflow only by the instance that stands on a flow.
    nodeId: placeOf(node)[0] ?? node.id,
  };
  const poll = standingOf(running);
  if (!poll) return { ...unit, state: 'idle', headline: '' };
  if ('error' in poll) return { ...unit, state: 'failed', headline: poll.error.brief[language] };
  const values = lastValues(device) as Decoded<StateDescription>;
  return { ...unit, state: poll.severity, headline: device.model.headline(values, language) };
}

/** The instances of a subflow share the names of its nodes. */
function nameOf(node: RunningDevice['node']): string {
  return [...new Set([instanceNameOf(node), node.name])].filter(Boolean).join(' / ');
}
