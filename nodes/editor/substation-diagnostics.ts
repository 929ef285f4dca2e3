import { readDiagnosticsSettings } from '../../src/diagnostics/settings';
import { prepareForm, saveForm, showDefaultTopic } from './common/form';
import { inputLabels, label, labelStyle, outputLabels, paletteLabel } from './common/labels';
import { busSetting, setting } from './common/setting';

RED.nodes.registerType('substation-diagnostics', {
  category: 'substation',
  color: '#c4b7a0',
  icon: 'substation-diagnostics.svg',
  inputs: 1,
  outputs: 2,
  defaults: {
    name: { value: '' },
    bus: busSetting(),
    topic: { value: '' },
    interval: setting(readDiagnosticsSettings, 'interval'),
    trace: setting(readDiagnosticsSettings, 'trace'),
  },
  paletteLabel,
  label,
  labelStyle,
  inputLabels,
  outputLabels,
  oneditprepare() {
    prepareForm.call(this);
    showDefaultTopic(this, () => 'diagnostics');
  },
  oneditsave: saveForm,
});
