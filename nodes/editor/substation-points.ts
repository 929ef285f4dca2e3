import { FORMATS, readPointsConfig } from '../../src/points/config';
import { LANGUAGES } from '../../src/support/label';
import { prepareForm, saveForm } from './common/form';
import { label, SHARED_LABELS } from './common/labels';
import { property } from './common/property';
import { showPointTree } from './points/tree';

RED.nodes.registerType('substation-points', {
  category: 'substation',
  color: '#9cc7ab',
  icon: 'substation-points.svg',
  inputs: 1,
  outputs: 1,
  defaults: {
    name: { value: '' },
    points: property(readPointsConfig, 'points'),
    format: property(readPointsConfig, 'format', { choices: FORMATS }),
    language: property(readPointsConfig, 'language', { choices: LANGUAGES }),
  },
  ...SHARED_LABELS,
  label,
  oneditprepare() {
    prepareForm.call(this);
    showPointTree(this);
  },
  oneditsave: saveForm,
});
