import { LANGUAGES } from '../../src/support/label';
import { readScreenConfig } from '../screen/config';
import { USUAL } from './common/definition';
import { property } from './common/property';
import { stopWatchingForOldWidgets, watchForOldWidgets } from './update-widgets';

RED.nodes.registerType('substation-screen', {
  ...USUAL,
  color: '#a9c4c9',
  outputs: 1,
  defaults: {
    name: { value: '' },
    language: property(readScreenConfig, 'language', { choices: LANGUAGES }),
    allowControl: property(readScreenConfig, 'allowControl'),
  },
  onpaletteadd: watchForOldWidgets,
  onpaletteremove: stopWatchingForOldWidgets,
});
