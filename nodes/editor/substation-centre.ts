import { readCentreConfig } from '../../src/sites/config';
import { LANGUAGES } from '../../src/support/label';
import { readPathConfig } from '../runtime/path-config';
import { USUAL } from './common/definition';
import { property } from './common/property';

RED.nodes.registerType('substation-centre', {
  ...USUAL,
  color: '#a9bfd9',
  outputs: 3,
  defaults: {
    name: { value: '' },
    directory: property(readCentreConfig, 'directory'),
    inUserFolder: { ...property(readPathConfig, 'inUserFolder'), value: true, absent: false },
    language: property(readCentreConfig, 'language', { choices: LANGUAGES }),
  },
});
