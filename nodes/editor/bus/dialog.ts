import { TRANSPORTS } from '../../../src/bus/line-settings';
import type { Transport } from '../../../src/bus/settings';
import { readChoice } from '../../../src/support/typed-values';
import { element } from '../common/dom';
import { mayBe, prepareForm, showRow, watchForm } from '../common/form';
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

export function prepareBusForm(this: EditorNode): void {
  prepareForm.call(this);
  const isNew = !RED.nodes.node(this.id);
  if (isNew) controlOf(this, 'language').val(language());
  addPortMenu(controlOf(this, 'path'));
  new ScanPanel(this);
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
