// The node of every model. The build fills in its type, and lists the model's properties in place of `...own`.
import { prepareDeviceForm, saveDeviceForm } from './dialog';
import { deviceProperties } from './properties';
import { labelWithUnit, USUAL } from '../common/definition';

const own = deviceProperties(MODEL_FACTS[NODE_TYPE]);

RED.nodes.registerType(NODE_TYPE, {
  ...USUAL,
  color: '#8fb8d6',
  outputs: 3,
  defaults: { ...own },
  label: labelWithUnit,
  oneditprepare: prepareDeviceForm,
  oneditsave: saveDeviceForm,
});
