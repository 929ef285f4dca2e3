import { TRANSPORTS } from '../../../src/bus/line-config';
import type { Transport } from '../../../src/bus/config';
import { readChoice } from '../../../src/support/typed-values';
import { element } from '../common/dom';
import { mayBe, prepareForm, saveForm, showRow, watchForm } from '../common/form';
import { controlOf, formOf, formValue, plainText, storedValue } from '../common/form-values';
import type { EditorNode } from '../common/red';
import { language, t } from '../common/text';
import { addPortMenu } from './port-menu';
import { ScanPanel } from './scan-panel';

const FIELDS_OF: Readonly<Record<string, readonly Transport[]>> = {
  path: ['serial'],
  parity: ['serial'],
  stopBits: ['serial'],
  host: ['rtu-tcp', 'tcp'],
  port: ['rtu-tcp', 'tcp'],
  baudRate: ['serial', 'rtu-tcp', 'tcp'],
};

const scanPanels = new WeakMap<EditorNode, ScanPanel>();

export function prepareBusForm(this: EditorNode): void {
  prepareForm.call(this);
  const isNew = !RED.nodes.node(this.id);
  if (isNew) {
    const [labels, errors] = [controlOf(this, 'language'), controlOf(this, 'errorLanguage')];
    labels.on('input', () => void errors.val(String(labels.val())));
    labels.val(language()).trigger('input');
  }
  addPortMenu(controlOf(this, 'path'));
  scanPanels.set(this, new ScanPanel(this));
  offerTimeZones(controlOf(this, 'timezone'));
  watchForm(this, () => {
    for (const [name, transports] of Object.entries(FIELDS_OF)) {
      showRow(this, name, mayBe(this, 'transport', ...transports));
    }
    formOf(this)
      .find('.substation-simulator-tip')
      .toggle(formValue(this, 'transport') === 'simulator');
  });
}

export function saveBusForm(this: EditorNode): void {
  scanPanels.get(this)?.addFound();
  saveForm.call(this);
}

export function busLabel(this: EditorNode): string {
  const stored = (name: string): string => plainText(storedValue(this, name));
  const transport = readChoice(stored('transport'), TRANSPORTS);
  if (this.name) return this.name;
  if (transport === 'simulator') return t('choices.transport.simulator');
  if (stored('path') && (transport ?? 'serial') === 'serial')
    return `${stored('path')} ${stored('baudRate')}`;
  return stored('host') ? `${stored('host')}:${stored('port')}` : t('title');
}

function offerTimeZones(input: JQuery): void {
  const id = 'substation-time-zones';
  const zones = new Set(['UTC', ...Intl.supportedValuesOf('timeZone')]);
  const list = element('datalist').append([...zones].map((zone) => new Option('', zone)));
  input.attr('list', id).after(list.attr('id', id));
}
