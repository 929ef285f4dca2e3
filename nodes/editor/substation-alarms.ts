import { readAlarmSettings } from '../../src/alarms/settings';
import { LANGUAGES } from '../../src/support/label';
import { rulesSetting, saveRules, showRules } from './alarms/rule-list';
import { prepareForm, saveForm, showDefaultTopic } from './common/form';
import { inputLabels, label, labelStyle, outputLabels, paletteLabel } from './common/labels';
import { setting } from './common/setting';

RED.nodes.registerType('substation-alarms', {
  category: 'substation',
  color: '#e3a99a',
  icon: 'substation-alarms.svg',
  inputs: 1,
  outputs: 3,
  defaults: {
    name: { value: '' },
    topic: { value: '' },
    rules: rulesSetting(),
    chatterCount: setting(readAlarmSettings, 'chatterCount'),
    chatterWindow: setting(readAlarmSettings, 'chatterWindow'),
    shelveTime: setting(readAlarmSettings, 'shelveTime'),
    capacity: setting(readAlarmSettings, 'capacity'),
    language: setting(readAlarmSettings, 'language', { choices: LANGUAGES }),
  },
  paletteLabel,
  label,
  labelStyle,
  inputLabels,
  outputLabels,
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
