import { FORMATS, readPointsConfig } from '../../src/points/config';
import { LANGUAGES } from '../../src/support/label';
import { prepareForm, saveForm } from './common/form';
import { inputLabels, label, labelStyle, outputLabels, paletteLabel } from './common/labels';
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
  paletteLabel,
  label,
  labelStyle,
  inputLabels,
  outputLabels,
  oneditprepare() {
    prepareForm.call(this);
    showPointTree(this);
  },
  oneditsave: saveForm,
});
