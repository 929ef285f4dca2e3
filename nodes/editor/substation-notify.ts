import { LEAST_SEVERITIES, readNotifyConfig } from '../../src/notify/config';
import { USUAL } from './common/definition';
import { prepareForm, saveForm } from './common/form';
import { property } from './common/property';
import { saveSteps, showSteps, stepsProperty } from './notify/steps';
import { addTestButton } from './notify/test-button';

const given = { steps: [{ to: 'any' }] };

RED.nodes.registerType('substation-notify', {
  ...USUAL,
  color: '#e3a99a',
  outputs: 2,
  defaults: {
    name: { value: '' },
    steps: stepsProperty(),
    severity: property(readNotifyConfig, 'severity', { given, choices: LEAST_SEVERITIES }),
    gather: property(readNotifyConfig, 'gather', { given }),
    perHour: property(readNotifyConfig, 'perHour', { given }),
    place: property(readNotifyConfig, 'place', { given }),
  },
  oneditprepare() {
    prepareForm.call(this);
    showSteps(this);
    addTestButton(this);
  },
  oneditsave() {
    saveForm.call(this);
    saveSteps(this);
  },
});
