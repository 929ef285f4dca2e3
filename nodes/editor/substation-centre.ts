import { readCentreConfig } from '../../src/sites/config';
import { readPathConfig } from '../runtime/path-config';
import { USUAL } from './common/definition';
import { languageProperty } from './common/language-property';
import { property } from './common/property';

RED.nodes.registerType('substation-centre', {
  ...USUAL,
  color: '#a9bfd9',
  outputs: 3,
  defaults: {
    name: { value: '' },
    directory: property(readCentreConfig, 'directory'),
    inUserFolder: { ...property(readPathConfig, 'inUserFolder'), value: true, absent: false },
    language: languageProperty(readCentreConfig),
  },
});
