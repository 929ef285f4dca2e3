// The node of every model. The build fills in its type, and lists the model's properties in place of `...own`.
import type { ModelId } from '../../../src/device/model-id';
import { prepareDeviceForm, saveDeviceForm } from './dialog';
import { deviceProperties } from './properties';
import { labelWithUnit, SHARED_LABELS } from '../common/labels';

declare const NODE_TYPE: ModelId;

const own = deviceProperties(MODEL_FACTS[NODE_TYPE]);

RED.nodes.registerType(NODE_TYPE, {
  category: 'substation',
  color: '#8fb8d6',
  icon: `${NODE_TYPE}.svg`,
  inputs: 1,
  outputs: 3,
  defaults: { ...own },
  ...SHARED_LABELS,
  label: labelWithUnit,
  oneditprepare: prepareDeviceForm,
  oneditsave: saveDeviceForm,
});
