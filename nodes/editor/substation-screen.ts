import { LANGUAGES } from '../../src/support/label';
import { readScreenConfig } from '../screen/config';
import { prepareForm, saveForm } from './common/form';
import { label, SHARED_LABELS } from './common/labels';
import { property } from './common/property';

RED.nodes.registerType('substation-screen', {
  category: 'substation',
  color: '#a9c4c9',
  icon: 'substation-screen.svg',
  inputs: 1,
  outputs: 1,
  defaults: {
    name: { value: '' },
    language: property(readScreenConfig, 'language', { choices: LANGUAGES }),
    allowControl: property(readScreenConfig, 'allowControl'),
  },
  ...SHARED_LABELS,
  label,
  oneditprepare: prepareForm,
  oneditsave: saveForm,
});
