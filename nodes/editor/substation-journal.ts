import { readDeviceSettings } from '../../src/devices/device-settings';
import {
  JOURNAL_MODELS,
  JOURNAL_NAMES,
  JOURNALS_OF,
  readJournalSettings,
  STARTS,
} from '../../src/records/settings';
import { addTestButton } from './device/test-button';
import { mayBe, prepareForm, saveForm, showDefaultTopic, watchForm } from './common/form';
import { controlOf, formValue, plainText, storedValue } from './common/form-values';
import { inputLabels, labelStyle, outputLabels, paletteLabel } from './common/labels';
import type { EditorNode } from './common/red';
import { busSetting, setting } from './common/setting';
import { t, textOr } from './common/text';

function readUnit(config: object): object {
  return readDeviceSettings(MODEL_FACTS[readJournalSettings(config).model], config);
}

/** A journal that the model lacks cannot be chosen. One that is chosen already stays, marked as bad. */
function offerJournals(node: EditorNode): void {
  const kept = JOURNAL_MODELS.filter((model) => mayBe(node, 'model', model)).flatMap(
    (model): readonly string[] => JOURNALS_OF[model],
  );
  for (const option of controlOf(node, 'journal').find('option'))
    option.hidden = !kept.includes(option.value);
}

RED.nodes.registerType('substation-journal', {
  category: 'substation',
  color: '#9cc7ab',
  icon: 'substation-journal.svg',
  inputs: 1,
  outputs: 2,
  defaults: {
    name: { value: '' },
    bus: busSetting(),
    topic: { value: '' },
    model: setting(readJournalSettings, 'model', { choices: JOURNAL_MODELS }),
    unit: setting(readUnit, 'unit', { dependsOn: ['model'] }),
    journal: setting(readJournalSettings, 'journal', { choices: JOURNAL_NAMES, dependsOn: ['model'] }),
    interval: setting(readJournalSettings, 'interval'),
    start: setting(readJournalSettings, 'start', { choices: STARTS }),
  },
  paletteLabel,
  label() {
    const [journal = '', unit = ''] = ['journal', 'unit'].map((name) => plainText(storedValue(this, name)));
    return this.name || `${textOr(`titles.${journal}`, t('title'))} #${unit}`;
  },
  labelStyle,
  inputLabels,
  outputLabels,
  oneditprepare() {
    prepareForm.call(this);
    addTestButton(this, () => formValue(this, 'model'));
    showDefaultTopic(this, () => ['model', 'unit'].map((name) => plainText(formValue(this, name))).join('/'));
    watchForm(this, () => offerJournals(this));
  },
  oneditsave: saveForm,
});
