import { USUAL } from './common/definition';
import { prepareForm, showDefaultTopic } from './common/form';
import { plainText } from './common/form-values';
import { stationProperty } from './common/property';
import { t } from './common/text';

RED.nodes.registerType('substation-bays', {
  ...USUAL,
  color: '#8fb8d6',
  outputs: 3,
  defaults: {
    name: { value: '' },
    station: stationProperty(true),
    topic: { value: '' },
  },
  label() {
    return this.name || RED.nodes.node(plainText(this.station))?.name || t('title');
  },
  oneditprepare() {
    prepareForm.call(this);
    showDefaultTopic(this, () => 'station');
  },
});
