import { readDeviceConfig } from '../../src/device/config';
import type { ModelId } from '../../src/device/model-id';
import {
  DECIMAL_MARKS,
  readCsvConfig,
  readJournalConfig,
  STARTS,
  type CheckedJournalConfig,
} from '../../src/records/config';
import { mapValues } from '../../src/support/tree';
import { readPathConfig } from '../runtime/path-config';
import { addTestButton } from './device/test-button';
import { mayBe, prepareForm, showDefaultTopic, watchForm } from './common/form';
import { controlOf, formValue, plainText, storedValue } from './common/form-values';
import { USUAL } from './common/definition';
import type { EditorNode } from './common/red';
import { busProperty, property } from './common/property';
import { t, textOr } from './common/text';

const JOURNALS_OF = mapValues(MODEL_FACTS, ({ journals }) => journals);
const JOURNAL_MODELS = (Object.keys(JOURNALS_OF) as ModelId[]).filter((id) => JOURNALS_OF[id].length > 0);
const JOURNAL_NAMES = [...new Set(Object.values(JOURNALS_OF).flat())];

const readJournal = (config: object): CheckedJournalConfig => readJournalConfig(config, JOURNALS_OF);

function readUnit(config: object): object {
  return readDeviceConfig(MODEL_FACTS[readJournal(config).model as ModelId], config);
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
  ...USUAL,
  color: '#9cc7ab',
  outputs: 2,
  defaults: {
    name: { value: '' },
    bus: busProperty(),
    topic: { value: '' },
    model: property(readJournal, 'model', { choices: JOURNAL_MODELS }),
    unit: property(readUnit, 'unit', { dependsOn: ['model'] }),
    allowUnrecognised: property(readUnit, 'allowUnrecognised'),
    journal: property(readJournal, 'journal', { choices: JOURNAL_NAMES, dependsOn: ['model'] }),
    interval: property(readJournal, 'interval'),
    start: property(readJournal, 'start', { choices: STARTS }),
    file: property(readCsvConfig, 'file'),
    inUserFolder: { ...property(readPathConfig, 'inUserFolder'), value: true, absent: false },
    decimalMark: property(readCsvConfig, 'decimalMark', { choices: DECIMAL_MARKS }),
    csvInWords: { ...property(readCsvConfig, 'csvInWords'), value: true, absent: false },
  },
  label() {
    const [journal = '', unit = ''] = ['journal', 'unit'].map((name) => plainText(storedValue(this, name)));
    return this.name || `${textOr(`titles.${journal}`, t('title'))} #${unit}`;
  },
  oneditprepare() {
    prepareForm.call(this);
    addTestButton(this, () => formValue(this, 'model'));
    showDefaultTopic(this, () => ['model', 'unit'].map((name) => plainText(formValue(this, name))).join('/'));
    watchForm(this, () => offerJournals(this));
  },
});
