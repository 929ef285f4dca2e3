import { readSiteConfig } from '../../src/sites/config';
import { LANGUAGES } from '../../src/support/label';
import { prepareForm, saveForm } from './common/form';
import { label, SHARED_LABELS } from './common/labels';
import { property } from './common/property';

RED.nodes.registerType('substation-site', {
  category: 'substation',
  color: '#a9bfd9',
  icon: 'substation-site.svg',
  inputs: 1,
  outputs: 1,
  defaults: {
    name: { value: '' },
    site: property(readSiteConfig, 'site', { value: '' }),
    language: property(readSiteConfig, 'language', { choices: LANGUAGES, given: { site: 'any' } }),
  },
  ...SHARED_LABELS,
  label,
  oneditprepare: prepareForm,
  oneditsave: saveForm,
});
