import { readAlarmConfig } from '../../src/alarms/config';
import { LANGUAGES } from '../../src/support/label';
import { rulesProperty, saveRules, showRules } from './alarms/rules';
import { prepareForm, saveForm, showDefaultTopic } from './common/form';
import { label, SHARED_LABELS } from './common/labels';
import { property } from './common/property';

RED.nodes.registerType('substation-alarms', {
  category: 'substation',
  color: '#e3a99a',
  icon: 'substation-alarms.svg',
  inputs: 1,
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
    language: property(readAlarmConfig, 'language', { choices: LANGUAGES }),
  },
  ...SHARED_LABELS,
  label,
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
