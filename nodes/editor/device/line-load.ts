import { estimateLine } from '../../../src/polling/line-plan';
import { watchForm } from '../common/form';
import { formOf, formValue, storedValue } from '../common/form-values';
import { instancesAround, resolveVariable } from '../common/instances';
import { devicesOn } from '../common/line-devices';
import type { EditorNode } from '../common/red';
import { language, t } from '../common/text';

/** Says under the intervals what they mean for the whole line. */
export function showLineLoad(node: EditorNode): void {
  watchForm(node, () => {
    const text = describeLine(node);
    formOf(node)
      .find('.substation-line-load')
      .text(text)
      .toggle(text !== '');
  });
}

function describeLine(node: EditorNode): string {
  const [instances = []] = instancesAround(node);
  const busId = resolveVariable(formValue(node, 'bus'), node, instances);
  const bus = RED.nodes.node(String(busId));
  const devices = devicesOn(busId, node);
  if (!bus || !devices[0]) return '';
  const baudRate = Number(resolveVariable(storedValue(bus, 'baudRate'), bus, instances));
  const line = estimateLine(devices, baudRate);
  const seconds = line.timeToAlarm(devices[0]) / 1000;
  if (!Number.isFinite(line.load + seconds)) return '';
  return t(line.load > 1 ? 'lineLoad.overloaded' : 'lineLoad.fits', {
    devices: devices.length,
    baudRate,
    load: Math.round(100 * line.load),
    seconds: seconds.toLocaleString(language(), { maximumSignificantDigits: 2 }),
  });
}
