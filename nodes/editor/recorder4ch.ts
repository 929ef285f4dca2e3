import { prepareDeviceForm } from './device/dialog';
import { deviceSettings } from './device/settings';
import { saveForm } from './common/form';
import { inputLabels, labelStyle, labelWithUnit, outputLabels, paletteLabel } from './common/labels';

const own = deviceSettings('recorder4ch');

RED.nodes.registerType('recorder4ch', {
  category: 'substation',
  color: '#8fb8d6',
  icon: 'recorder4ch.svg',
  inputs: 1,
  outputs: 3,
  defaults: {
    name: own.name,
    bus: own.bus,
    unit: own.unit,
    topic: own.topic,
    interval: own.interval,
    emit: own.emit,
    deadband: own.deadband,
    byteOrder: own.byteOrder,
    control: own.control,
    allowWrite: own.allowWrite,
  },
  paletteLabel,
  label: labelWithUnit,
  labelStyle,
  inputLabels,
  outputLabels,
  oneditprepare: prepareDeviceForm,
  oneditsave: saveForm,
});
