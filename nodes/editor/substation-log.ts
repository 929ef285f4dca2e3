import { readLogConfig } from '../../src/event-log/config';
import { LANGUAGES } from '../../src/support/label';
import { prepareForm, saveForm, showDefaultTopic } from './common/form';
import { label, SHARED_LABELS } from './common/labels';
import { property } from './common/property';

RED.nodes.registerType('substation-log', {
  category: 'substation',
  color: '#9cc7ab',
  icon: 'substation-log.svg',
  inputs: 1,
  outputs: 1,
  defaults: {
    name: { value: '' },
    topic: { value: '' },
    directory: property(readLogConfig, 'directory'),
    days: property(readLogConfig, 'days'),
    megabytes: property(readLogConfig, 'megabytes'),
    language: property(readLogConfig, 'language', { choices: LANGUAGES }),
  },
  ...SHARED_LABELS,
  label,
  oneditprepare() {
    prepareForm.call(this);
    showDefaultTopic(this, () => 'log');
  },
  oneditsave: saveForm,
});
