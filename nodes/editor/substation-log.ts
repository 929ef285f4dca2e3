import { readLogConfig } from '../../src/event-log/config';
import { prepareForm, showDefaultTopic } from './common/form';
import { USUAL } from './common/definition';
import { languageProperty } from './common/language-property';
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
    language: languageProperty(readLogConfig),
  },
  oneditprepare() {
    prepareForm.call(this);
    showDefaultTopic(this, () => 'log');
  },
});
