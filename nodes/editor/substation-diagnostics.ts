import { readDiagnosticsConfig } from '../../src/diagnostics/config';
import { prepareForm, showDefaultTopic } from './common/form';
import { USUAL } from './common/definition';
import { busProperty, property } from './common/property';

RED.nodes.registerType('substation-diagnostics', {
  ...USUAL,
  color: '#c4b7a0',
  outputs: 2,
  defaults: {
    name: { value: '' },
    bus: busProperty(),
    topic: { value: '' },
    interval: property(readDiagnosticsConfig, 'interval'),
    trace: property(readDiagnosticsConfig, 'trace'),
  },
  oneditprepare() {
    prepareForm.call(this);
    showDefaultTopic(this, () => 'diagnostics');
  },
});
