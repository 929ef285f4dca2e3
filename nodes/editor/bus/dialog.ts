import type { Transport } from '../../../src/bus/config';
import { DEFAULT_LISTENING_HOST, readLineConfig, TRANSPORTS } from '../../../src/bus/line-config';
import { readBoolean, readChoice } from '../../../src/support/typed-values';
import type { PortView } from '../../admin/views';
import { element, iconButton } from '../common/dom';
import { mayBe, offerTimeZones, prepareForm, saveForm, showRow, watchForm } from '../common/form';
import { controlOf, formOf, formValue, plainText, storedValue } from '../common/form-values';
import { failure, note } from '../common/notices';
import type { EditorNode } from '../common/red';
import { mayUseLines } from '../common/server';
import { Task } from '../common/task';
import { language, t } from '../common/text';
import { ModemList } from './modem-list';
import { ScanPanel } from './scan-panel';

const FIELDS_OF: Readonly<Record<string, readonly Transport[]>> = {
  path: ['serial'],
  parity: ['serial'],
  stopBits: ['serial'],
  listen: ['rtu-tcp', 'tcp'],
  host: ['rtu-tcp', 'tcp'],
  port: ['rtu-tcp', 'tcp'],
  baudRate: ['serial', 'rtu-tcp', 'tcp'],
};

/** Milliseconds. A reply over a mobile network takes longer than the usual timeout. */
const MODEM_TIMEOUT = 3000;
const LOOPBACK = /^(127\.|localhost\b|\[?::1\b|$)/i;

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
  const scanPanel = new ScanPanel(this);
  scanPanels.set(this, scanPanel);
  prepareModemRows(this, () => scanPanel.fields);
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

function prepareModemRows(bus: EditorNode, fields: () => Record<string, unknown>): void {
  const form = formOf(bus);
  // A variable could hold anything.
  const mayListen = (): boolean =>
    mayBe(bus, 'transport', 'rtu-tcp', 'tcp') && readBoolean(formValue(bus, 'listen')) !== false;
  new ModemList(bus, fields, mayListen);
  controlOf(bus, 'listen').on('click', () => {
    const timeout = controlOf(bus, 'timeout');
    const [usual, forModem] = [String(readLineConfig({}).timeout), String(MODEM_TIMEOUT)];
    const [from, to] = mayListen() ? [usual, forModem] : [forModem, plainText(storedValue(bus, 'timeout'))];
    if (timeout.val() === from) timeout.val(to);
  });
  watchForm(bus, () => {
    const listens = mayListen();
    const host = controlOf(bus, 'host').attr('placeholder', t(listens ? 'modems.hostHint' : 'hints.host'));
    const caption = host
      .siblings('label')
      .find('span')
      .text(t(listens ? 'modems.host' : 'fields.host'));
    // Or the editor would put the first texts back.
    caption.add(host).removeAttr('data-i18n');
    showRow(bus, 'modemId', listens);
    form.find('.substation-id-tip').toggle(listens);
    form.find('.substation-loopback-tip').toggle(listens && LOOPBACK.test(plainText(fields().host).trim()));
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
  if (readBoolean(stored('listen')) === true || stored('listen').startsWith('$')) {
    const place = `${stored('host') || DEFAULT_LISTENING_HOST}:${stored('port')}`;
    return stored('modemId') ? `${stored('modemId')}@${place}` : place;
  }
  return stored('host') ? `${stored('host')}:${stored('port')}` : t('title');
}

/** Puts a button beside the path that lists the server's ports, afresh each time: an adapter may just have come. */
function addPortMenu(input: JQuery): void {
  const task = new Task(input);
  const open = (options: { label: JQuery; onselect?: () => void }[]): void => {
    const width = (input.outerWidth() ?? 0) + (search.outerWidth(true) ?? 0);
    RED.popover.menu({ options, width, maxHeight: 300 }).show({ target: input });
  };
  const entryFor = ({ path, description }: PortView): { label: JQuery; onselect: () => void } => ({
    label: element('div', 'substation-port', path).append(element('small', '', description)),
    onselect: () => void input.val(path).trigger('change').trigger('focus'),
  });
  const search = iconButton('search', t('ports.list'), () => {
    task.ask<PortView[]>(
      'ports',
      {},
      (ports) => open(ports.length > 0 ? ports.map(entryFor) : [{ label: note(t('ports.none')) }]),
      (error) => open([{ label: failure(error) }]),
    );
  });
  input.after(search.addClass('substation-square').prop('disabled', !mayUseLines()));
}
