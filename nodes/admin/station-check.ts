import type { NodeAPI } from 'node-red';
import { readDeviceConfig } from '../../src/device/config';
import { findModel } from '../../src/device/known-models';
import { withLabels } from '../../src/device/labels';
import type { Model } from '../../src/device/model';
import { readStationConfig } from '../../src/station/config';
import { linkSheet, type NamedDevice } from '../../src/station/sheet/links';
import { readContact, readSheet } from '../../src/station/sheet/sheet';
import { badInput, SubstationError } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { arrayOf, shaped, text } from '../../src/support/shape';
import { pointChoicesOf } from './point-choices';
import type { Call } from './route';
import { modelOfDialog } from './table-preview';
import { resolvedFields } from './variables';
import type { StationCheck, StationDevices } from './views';

type Group = StationDevices['models'][number];

const areGroups = arrayOf<Group>(
  shaped({
    model: text,
    devices: arrayOf(shaped({ node: text, topic: text, unit: text, inputs: arrayOf(text) })),
  }),
);

/** What a station would make of its sheet, with devices that need not be deployed. It asks none of them. */
export function checkStation(RED: NodeAPI, { input, language }: Call): StationCheck {
  const { sheet: written, localPoint } = readStationConfig(resolvedFields(RED, input, 'station'));
  if (!areGroups(input.models))
    throw badInput(label('"models" must list the devices.', 'В "models" нужен список устройств.'));
  const models = input.models.map((group) => modelOf(resolvedFields(RED, { group }, 'group')));
  const devices = input.models.flatMap((group, index): NamedDevice[] => {
    const model = models[index];
    return group.devices.flatMap((device) => {
      const { topic } = resolvedFields(RED, { device: { id: device.node, topic: device.topic } }, 'device');
      return model ? { ...device, topic: String(topic), model } : [];
    });
  });
  const sheet = readSheet(written);
  const links = linkSheet(sheet, devices, localPoint === '' ? undefined : readContact(localPoint));
  return {
    problems: [...sheet.problems, ...links.problems],
    ...(input.withPoints === true && {
      points: models.map((model) => (model ? pointChoicesOf(model, language) : [])),
    }),
  };
}

/** Undefined for a node that would not start, and so would be no device of the station. */
function modelOf(fields: Readonly<Record<string, unknown>>): Model | undefined {
  try {
    const model = findModel(fields.model) ?? modelOfDialog(fields);
    return withLabels(model, readDeviceConfig(model, { labels: fields.labels }).labels);
  } catch (error) {
    if (error instanceof SubstationError) return undefined;
    throw error;
  }
}
