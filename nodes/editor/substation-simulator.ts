import type { ModelId } from '../../src/device/model-id';
import { readDriverConfig } from '../../src/simulator/config';
import { mayBe, prepareForm, showDefaultTopic, watchForm } from './common/form';
import { formOf, formValue, plainText } from './common/form-values';
import { labelWithUnit, USUAL } from './common/definition';
import { busProperty, property } from './common/property';

const MODEL_IDS = Object.keys(MODEL_FACTS) as ModelId[];
const readDriver = (config: object): object => readDriverConfig(config, MODEL_IDS);

RED.nodes.registerType('substation-simulator', {
  ...USUAL,
  color: '#c4b7a0',
  outputs: 1,
  defaults: {
    name: { value: '' },
    bus: busProperty(),
    unit: property(readDriver, 'unit'),
    model: property(readDriver, 'model', { choices: ['', ...MODEL_IDS] }),
    topic: { value: '' },
  },
  label: labelWithUnit,
  oneditprepare() {
    prepareForm.call(this);
    showDefaultTopic(
      this,
      () => `${plainText(formValue(this, 'model')) || '<model>'}/${plainText(formValue(this, 'unit'))}`,
    );
    watchForm(this, () => {
      const bus = RED.nodes.node(plainText(formValue(this, 'bus')));
      formOf(this)
        .find('.substation-real-bus-tip')
        .toggle(bus ? !mayBe(bus, 'transport', 'simulator') : false);
    });
  },
});
