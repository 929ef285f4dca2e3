import { readSiteConfig } from '../../src/sites/config';
import { LANGUAGES } from '../../src/support/label';
import { USUAL } from './common/definition';
import { property } from './common/property';

RED.nodes.registerType('substation-site', {
  ...USUAL,
  color: '#a9bfd9',
  outputs: 1,
  defaults: {
    name: { value: '' },
    site: property(readSiteConfig, 'site', { value: '' }),
    language: property(readSiteConfig, 'language', { choices: LANGUAGES, given: { site: 'any' } }),
  },
});
