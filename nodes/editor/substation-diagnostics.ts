import { readDiagnosticsConfig } from '../../src/diagnostics/config';
import { prepareForm, saveForm, showDefaultTopic } from './common/form';
import { label, SHARED_LABELS } from './common/labels';
import { busProperty, property } from './common/property';

RED.nodes.registerType('substation-diagnostics', {
  category: 'substation',
  color: '#c4b7a0',
  icon: 'substation-diagnostics.svg',
  inputs: 1,
  outputs: 2,
  defaults: {
    name: { value: '' },
    bus: busProperty(),
    topic: { value: '' },
    interval: property(readDiagnosticsConfig, 'interval'),
    trace: property(readDiagnosticsConfig, 'trace'),
  },
  ...SHARED_LABELS,
  label,
  oneditprepare() {
    prepareForm.call(this);
    showDefaultTopic(this, () => 'diagnostics');
  },
  oneditsave: saveForm,
});
