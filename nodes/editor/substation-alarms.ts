import { readAlarmConfig } from '../../src/alarms/config';
import { rulesProperty, saveRules, showRules } from './alarms/rules';
import { prepareForm, saveForm, showDefaultTopic } from './common/form';
import { USUAL } from './common/definition';
import { languageProperty } from './common/language-property';
import { property } from './common/property';

RED.nodes.registerType('substation-alarms', {
  ...USUAL,
  color: '#e3a99a',
  outputs: 3,
  defaults: {
    name: { value: '' },
    topic: { value: '' },
    rules: rulesProperty(),
    combineTrips: { ...property(readAlarmConfig, 'combineTrips'), value: true, absent: false },
    chatterCount: property(readAlarmConfig, 'chatterCount'),
    chatterWindow: property(readAlarmConfig, 'chatterWindow'),
    shelveTime: property(readAlarmConfig, 'shelveTime'),
    capacity: property(readAlarmConfig, 'capacity'),
    language: languageProperty(readAlarmConfig),
  },
  oneditprepare() {
    prepareForm.call(this);
    showDefaultTopic(this, () => 'alarms');
    showRules(this);
  },
  oneditsave() {
    saveForm.call(this);
    saveRules(this);
  },
});
