import { readDeviceConfig } from '../../src/device/config';
import { readOscillogramConfig, STARTS } from '../../src/records/config';
import { COMTRADE_FORMATS, SIDES } from '../../src/waveform/channels';
import { addTestButton } from './device/test-button';
import { prepareForm, saveForm, showDefaultTopic } from './common/form';
import { formValue, plainText } from './common/form-values';
import { labelWithUnit, SHARED_LABELS } from './common/labels';
import { busProperty, property } from './common/property';

RED.nodes.registerType('substation-oscillogram', {
  category: 'substation',
  color: '#9cc7ab',
  icon: 'substation-oscillogram.svg',
  inputs: 1,
  outputs: 2,
  defaults: {
    name: { value: '' },
    bus: busProperty(),
    topic: { value: '' },
    unit: property((config) => readDeviceConfig(MODEL_FACTS.rs80, config), 'unit'),
    interval: property(readOscillogramConfig, 'interval'),
    start: property(readOscillogramConfig, 'start', { choices: STARTS }),
    values: property(readOscillogramConfig, 'values', { choices: SIDES }),
    directory: property(readOscillogramConfig, 'directory'),
    format: property(readOscillogramConfig, 'format', { choices: COMTRADE_FORMATS }),
  },
  ...SHARED_LABELS,
  label: labelWithUnit,
  oneditprepare() {
    prepareForm.call(this);
    addTestButton(this, () => 'rs80');
    showDefaultTopic(this, () => `rs80/${plainText(formValue(this, 'unit'))}`);
  },
  oneditsave: saveForm,
});
