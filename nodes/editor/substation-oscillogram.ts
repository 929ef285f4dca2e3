import { readDeviceConfig } from '../../src/device/config';
import { readOscillogramConfig, STARTS } from '../../src/records/config';
import { COMTRADE_FORMATS, SIDES } from '../../src/waveform/channels';
import type { ModelFacts } from '../admin/model-facts';
import { addTestButton } from './device/test-button';
import { prepareForm, showDefaultTopic } from './common/form';
import { formValue, plainText } from './common/form-values';
import { labelWithUnit, USUAL } from './common/definition';
import { busProperty, property } from './common/property';

const [MODEL, FACTS] = Object.entries(MODEL_FACTS).find(([, facts]) => facts.hasOscillograph) as [
  string,
  ModelFacts,
];

RED.nodes.registerType('substation-oscillogram', {
  ...USUAL,
  color: '#9cc7ab',
  outputs: 2,
  defaults: {
    name: { value: '' },
    bus: busProperty(),
    topic: { value: '' },
    unit: property((config) => readDeviceConfig(FACTS, config), 'unit'),
    allowUnrecognised: property((config) => readDeviceConfig(FACTS, config), 'allowUnrecognised'),
    interval: property(readOscillogramConfig, 'interval'),
    start: property(readOscillogramConfig, 'start', { choices: STARTS }),
    values: property(readOscillogramConfig, 'values', { choices: SIDES }),
    directory: property(readOscillogramConfig, 'directory'),
    format: property(readOscillogramConfig, 'format', { choices: COMTRADE_FORMATS }),
  },
  label: labelWithUnit,
  oneditprepare() {
    prepareForm.call(this);
    addTestButton(this, () => MODEL);
    showDefaultTopic(this, () => `${MODEL}/${plainText(formValue(this, 'unit'))}`);
  },
});
