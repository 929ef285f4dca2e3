import { readSiteConfig } from '../../src/sites/config';
import { USUAL } from './common/definition';
import { languageProperty } from './common/language-property';
import { property } from './common/property';

RED.nodes.registerType('substation-site', {
  ...USUAL,
  color: '#a9bfd9',
  outputs: 1,
  defaults: {
    name: { value: '' },
    site: property(readSiteConfig, 'site', { value: '' }),
    language: languageProperty(readSiteConfig, { site: 'any' }),
  },
});
