import { readLogConfig } from '../../src/event-log/config';
import { LANGUAGES } from '../../src/support/label';
import { prepareForm, showDefaultTopic } from './common/form';
import { USUAL } from './common/definition';
import { property } from './common/property';

RED.nodes.registerType('substation-log', {
  ...USUAL,
  color: '#9cc7ab',
  outputs: 1,
  defaults: {
    name: { value: '' },
    topic: { value: '' },
    directory: property(readLogConfig, 'directory'),
    days: property(readLogConfig, 'days'),
    megabytes: property(readLogConfig, 'megabytes'),
    language: property(readLogConfig, 'language', { choices: LANGUAGES }),
  },
  oneditprepare() {
    prepareForm.call(this);
    showDefaultTopic(this, () => 'log');
  },
});
