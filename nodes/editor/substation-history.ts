import { readHistoryConfig, USUAL_LIMITS } from '../../src/history/config';
import { prepareForm, showDefaultTopic } from './common/form';
import { USUAL } from './common/definition';
import { languageProperty } from './common/language-property';
import { property } from './common/property';
import { showPointTree } from './points/tree';

RED.nodes.registerType('substation-history', {
  ...USUAL,
  color: '#9cc7ab',
  outputs: 1,
  defaults: {
    name: { value: '' },
    topic: { value: '' },
    directory: property(readHistoryConfig, 'directory'),
    points: property(readHistoryConfig, 'points'),
    days: property(readHistoryConfig, 'days', { value: USUAL_LIMITS.days }),
    megabytes: property(readHistoryConfig, 'megabytes', { value: USUAL_LIMITS.megabytes }),
    waveforms: property(readHistoryConfig, 'waveforms'),
    language: languageProperty(readHistoryConfig),
  },
  oneditprepare() {
    prepareForm.call(this);
    showDefaultTopic(this, () => 'history');
    showPointTree(this, ({ type }) => type === 'number' || type === 'flag');
  },
});
