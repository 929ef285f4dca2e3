import { traitsOf, type DeviceTraits } from '../../src/device/config';
import type { Model } from '../../src/device/model';
import type { ModelId } from '../../src/device/model-id';
import { MODELS } from '../../src/index';
import { trafficOf, type DeviceTraffic } from '../../src/polling/line-plan';
import { reportingOf } from '../../src/reports/read-fault';
import { mapValues } from '../../src/support/tree';

export interface ModelFacts extends DeviceTraits {
  readonly hasControls: boolean;
  readonly hasOscillograph: boolean;
  readonly hasFaultReport: boolean;
  readonly hasAssumptions: boolean;
  readonly traffic: DeviceTraffic;
  readonly journals: readonly string[];
  /** Those of its node. */
  readonly properties: readonly string[];
}

function factsOf(model: Model): ModelFacts {
  const traits = traitsOf(model);
  const properties = [
    ...['name', 'bus', 'unit', 'allowUnrecognised'],
    ...(traits.hasSerialNumber ? ['serialNumber'] : []),
    ...(model.breaker ? ['closedInput', 'openInput', 'confirmTime'] : []),
    ...['topic', 'interval', ...(model.watched ? ['watchInterval'] : []), 'emit', 'deadband'],
    ...(traits.hasByteOrder ? ['byteOrder'] : []),
    ...['control', 'allowWrite'],
    ...(model.commands.clock ? ['maxClockDrift'] : []),
    ...['interlocks', 'labels'],
  ];
  const [hasControls, hasOscillograph] = [Boolean(model.commands.targets), Boolean(model.oscillograph)];
  return {
    ...traits,
    hasControls,
    hasOscillograph,
    hasFaultReport: Boolean(reportingOf(model)),
    hasAssumptions: Boolean(model.assumptions),
    traffic: { poll: trafficOf(model.polled ?? []), watch: model.watched && trafficOf(model.watched) },
    journals: Object.keys(model.journals ?? {}),
    properties,
  };
}

/** The build writes these into the dialogs. */
export const MODEL_FACTS = mapValues<ModelId, Model, ModelFacts>(MODELS, factsOf);
