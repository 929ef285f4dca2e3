import { readDeviceSettings } from '../../src/devices/device-settings';
import { STARTS } from '../../src/records/settings';
import { SIDES } from '../../src/waveform/channels';
import { COMTRADE_FORMATS, readOscillogramSettings } from '../../src/waveform/settings';
import { addTestButton } from './device/test-button';
import { prepareForm, saveForm, showDefaultTopic } from './common/form';
import { formValue, plainText } from './common/form-values';
import { inputLabels, labelStyle, labelWithUnit, outputLabels, paletteLabel } from './common/labels';
import { busSetting, setting } from './common/setting';

RED.nodes.registerType('substation-oscillogram', {
  category: 'substation',
  color: '#9cc7ab',
  icon: 'substation-oscillogram.svg',
  inputs: 1,
  outputs: 2,
  defaults: {
    name: { value: '' },
    bus: busSetting(),
    topic: { value: '' },
    unit: setting((config) => readDeviceSettings(MODEL_FACTS.rs80, config), 'unit'),
    interval: setting(readOscillogramSettings, 'interval'),
    start: setting(readOscillogramSettings, 'start', { choices: STARTS }),
    values: setting(readOscillogramSettings, 'values', { choices: SIDES }),
    directory: setting(readOscillogramSettings, 'directory'),
    format: setting(readOscillogramSettings, 'format', { choices: COMTRADE_FORMATS }),
  },
  paletteLabel,
  label: labelWithUnit,
  labelStyle,
  inputLabels,
  outputLabels,
  oneditprepare() {
    prepareForm.call(this);
    addTestButton(this, () => 'rs80');
    showDefaultTopic(this, () => `rs80/${plainText(formValue(this, 'unit'))}`);
  },
  oneditsave: saveForm,
});
