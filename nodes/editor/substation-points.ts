import { FORMATS, readPointsConfig } from '../../src/points/config';
import { prepareForm } from './common/form';
import { USUAL } from './common/definition';
import { languageProperty } from './common/language-property';
import { property } from './common/property';
import { showPointTree } from './points/tree';

RED.nodes.registerType('substation-points', {
  ...USUAL,
  color: '#9cc7ab',
  outputs: 1,
  defaults: {
    name: { value: '' },
    points: property(readPointsConfig, 'points'),
    format: property(readPointsConfig, 'format', { choices: FORMATS }),
    language: languageProperty(readPointsConfig),
  },
  oneditprepare() {
    prepareForm.call(this);
    showPointTree(this);
  },
});
