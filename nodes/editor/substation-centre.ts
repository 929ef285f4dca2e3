import { readCentreConfig } from '../../src/sites/config';
import { LANGUAGES } from '../../src/support/label';
import { prepareForm, saveForm } from './common/form';
import { label, SHARED_LABELS } from './common/labels';
import { property } from './common/property';

RED.nodes.registerType('substation-centre', {
  category: 'substation',
  color: '#a9bfd9',
  icon: 'substation-centre.svg',
  inputs: 1,
  outputs: 3,
  defaults: {
    name: { value: '' },
    directory: property(readCentreConfig, 'directory'),
    language: property(readCentreConfig, 'language', { choices: LANGUAGES }),
  },
  ...SHARED_LABELS,
  label,
  oneditprepare: prepareForm,
  oneditsave: saveForm,
});
