import type { NodeAPI } from 'node-red';
import { MODEL_IDS, openDevice } from '../src/index';
import { SIMULATOR_COMMANDS } from '../src/simulator/commands';
import { readDriverConfig } from '../src/simulator/config';
import { SimulatedBus } from '../src/simulator/simulated-bus';
import type { SimulatedDevice } from '../src/simulator/simulated-device';
import { SubstationError } from '../src/support/errors';
import { en, label } from '../src/support/label';
import { mapValues } from '../src/support/tree';
import { busOf } from './runtime/bus-node';
import { defineNode, type Handler } from './runtime/define-node';

export = (RED: NodeAPI): void => {
  defineNode(RED, 'substation-simulator', (host, onClose) => {
    const bus = busOf(RED, host.config.bus);
    host.joinBus(bus);
    host.takeTopic(host.topic);
    const { unit, model } = readDriverConfig(host.config, MODEL_IDS);
    if (!(bus instanceof SimulatedBus)) {
      // This is not an error: to move a flow to real devices, changing the bus's transport should be enough.
      host.status('grey', label('idle: the bus is real', 'не действует: шина настоящая'), 'ring');
    } else if (model) {
      const device = openDevice(bus, model, { unit });
      onClose(() => device.close());
    }

    const findDevice = (): SimulatedDevice => {
      if (!(bus instanceof SimulatedBus)) {
        throw new SubstationError(
          'NOT_ALLOWED',
          label(
            'Its bus is not simulated. Set the bus’s "transport" to simulator.',
            'Шина этого узла настоящая. Задайте у шины "transport": simulator.',
          ),
        );
      }
      const device = bus.simulator.at(unit);
      if (device) return device;
      throw new SubstationError(
        'BAD_CONFIG',
        en`No device is at "unit" ${unit}. Add a node for it, or set "model".`
          .ru`По адресу "unit" ${unit} нет устройства. Добавьте для него узел или задайте "model".`,
      );
    };

    const commands = mapValues(SIMULATOR_COMMANDS, (command, name): Handler => (msg, reply) => {
      const device = findDevice();
      host.speakFor({ bus, model: device.model, unit });
      reply(1, { payload: command(device, msg.payload) });
      if (device.isOnline) host.status('blue', name);
      else host.status('red', label('off the line', 'отключено от линии'), 'ring');
    });
    return { commands, otherwise: commands.set };
  });
};
