// What the sidebar shows by itself. All of it is known already: nothing here touches a line.
import type { Bus } from '../../src/bus/bus';
import type { Device } from '../../src/device/device';
import { knownModels } from '../../src/device/known-models';
import type { Severity, StateDescription } from '../../src/device/point';
import { reportOn } from '../../src/diagnostics/report';
import { pointRowsOf, type PointRow } from '../../src/live/point-rows';
import type { Decoded } from '../../src/registers/description';
import { MODEL_IDS } from '../../src/index';
import { SubstationError } from '../../src/support/errors';
import { randomId } from '../../src/support/ids';
import { en, label, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { DEPLOYS } from '../runtime/deploys';
import { instanceNameOf, placeOf } from '../runtime/node-places';
import { runningBuses, runningDevices, type RunningDevice } from '../runtime/running';
import { runningStation, stationIdOf } from '../runtime/stations';
import { pointChoicesOf } from './point-choices';
import { errorView, type Call } from './route';
import type { BusSummary, LiveValues, PointChoices, UnitSummary } from './views';

/** A deploy or a restart may put another device behind the same address. */
let deploy = randomId();
DEPLOYS.changed.listen(() => (deploy = randomId()));

export function summariseBuses({ language }: Call): BusSummary[] {
  return runningBuses().map(({ id, name = '', line: bus }) => {
    if (bus instanceof SubstationError) return { id, name, error: errorView(bus, language), units: [] };
    const { link, load, demand, bytesPerMonth, bytesPerMonthWithHeaders } = reportOn(bus);
    return {
      id,
      name,
      line: {
        name: link.name,
        transport: link.transport,
        state: link.state,
        load,
        demand,
        bytesPerMonth,
        bytesPerMonthWithHeaders,
      },
      error: bus.link.state === 'down' ? errorView(bus.link.error, language) : undefined,
      station: stationAt(bus),
      units: unitsOn(bus).map((running, _index, all) => summariseUnit(running, all, language)),
    };
  });
}

function stationAt(bus: Bus): BusSummary['station'] {
  const id = stationIdOf(bus);
  const station = runningStation(id);
  return id !== undefined && station ? { id, name: station.name } : undefined;
}

export function liveValues({ input, language }: Call): LiveValues {
  const running = findUnit(input);
  const { device } = running;
  const outcome = outcomeOf(running);
  const records = nodesOf(running).map(({ polling }) => polling?.lastRecord);
  const revisions = {
    settings: `${deploy} ${device.shared.writes}`,
    records: [deploy, ...records].join(' '),
  };
  if (!outcome) return { timestamp: null, points: [], revisions };
  if (outcome instanceof SubstationError)
    return { timestamp: null, error: errorView(outcome, language), points: [], revisions };
  return {
    timestamp: device.bus.config.timezone.format(device.readAt),
    age: ageOf(running),
    points: lastRowsOf(device, language),
    revisions,
  };
}

/** The device's last reading. It asks the device nothing. */
export function lastRowsOf(device: Device, language: Language): PointRow[] {
  const state = device.lastValues();
  return pointRowsOf({ model: device.model, legend: device.legend, state, goodState: state }, language);
}

export function pointChoices({ language }: Call): PointChoices[] {
  return knownModels().map((model) => ({
    model: model.id,
    title: model.title[language],
    points: pointChoicesOf(model, language),
  }));
}

/** The deployed device that `bus`, `model` and `unit` name, and the signal that its bus has stopped. */
export function findUnit(input: Call['input']): RunningDevice & { stopped: AbortSignal } {
  const parts = Properties.ofArguments(input);
  const [model, unit] = [
    parts.choice('model', [...MODEL_IDS, 'device']),
    parts.integer('unit', { min: 0, max: 255 }),
  ];
  const running = runningBuses().find(({ id }) => id === input.bus);
  const bus = running?.line;
  const found =
    bus && !(bus instanceof SubstationError)
      ? unitsOn(bus).find(
          ({ device, host }) =>
            device.model.id === model &&
            device.unit === unit &&
            (input.table ?? host.node.id) === host.node.id,
        )
      : undefined;
  if (running && found) return { ...found, stopped: running.stopped };
  const brief = label('not deployed', 'узел не развёрнут');
  throw new SubstationError(
    'CLOSED',
    en`No deployed node on that bus reads a ${model} at unit ${unit}.`
      .ru`На этой шине нет развёрнутого узла, который читает ${model} по адресу ${unit}.`,
    { brief },
  );
}

/** Nodes with different tables show different values, even of one unit. */
const keyOf = ({ device: { model, unit }, host }: RunningDevice): string =>
  JSON.stringify([model.id, unit, host.config.table, host.config.addressing]);

/** All the nodes that read the same device in the same way. */
export const nodesOf = (running: RunningDevice): RunningDevice[] =>
  runningDevices(running.device.bus).filter(
    (other) => other.device.unit === running.device.unit && keyOf(other) === keyOf(running),
  );

/** One for each device, however many nodes read it: the first that polls gives the name, and the last the values. */
function unitsOn(bus: Bus): RunningDevice[] {
  const units = new Map<string, RunningDevice>();
  for (const running of runningDevices(bus).sort((a, b) => Number(!a.polling) - Number(!b.polling))) {
    const key = keyOf(running);
    const known = units.get(key) ?? running;
    const isFresher = (running.polling?.polledAt ?? -1) > (known.polling?.polledAt ?? -1);
    units.set(key, isFresher ? { ...running, host: known.host } : known);
  }
  return [...units.values()].sort((a, b) => a.device.unit - b.device.unit);
}

const ageOf = ({ device, polling }: RunningDevice): number | undefined =>
  polling && Math.round(device.bus.clock.now() - polling.polledAt);

/** While the link is down, report its error instead of an old poll. */
function outcomeOf({ device: { bus }, polling }: RunningDevice): Severity | SubstationError | undefined {
  return bus.link.state === 'down' ? bus.link.error : polling?.outcome;
}

function summariseUnit(
  running: RunningDevice,
  all: readonly RunningDevice[],
  language: Language,
): UnitSummary {
  const { device } = running;
  const { node } = running.host;
  const alike = all.filter(
    (other) => other.device.model.id === device.model.id && other.device.unit === device.unit,
  );
  const unit = {
    model: device.model.id,
    unit: device.unit,
    name: nameOf(running),
    // The editor knows a node in a subflow only by the instance that stands on a flow.
    nodeId: placeOf(node)[0] ?? node.id,
    ...(alike.length > 1 && { table: node.id }),
  };
  const outcome = outcomeOf(running);
  if (!outcome) return { ...unit, state: 'idle', headline: '' };
  if (outcome instanceof SubstationError)
    return { ...unit, state: 'failed', headline: outcome.brief[language] };
  const values = device.lastValues() as Decoded<StateDescription>;
  return { ...unit, state: outcome, age: ageOf(running), headline: device.model.headline(values, language) };
}

/** The instances of a subflow share the names of its nodes. */
export function nameOf({ host: { node }, polling }: RunningDevice): string {
  // A node that only reads records is named for its job.
  if (!polling) return '';
  return [...new Set([instanceNameOf(node), node.name])].filter(Boolean).join(' / ');
}
