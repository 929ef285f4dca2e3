import { readScanRange } from '../../../src/diagnostics/config';
import { errorText } from '../../../src/support/errors';
import type { BorrowedLine } from '../../admin/borrowed-bus';
import type { ScanResult, ScanStep } from '../../admin/views';
import { element, setButton } from '../common/dom';
import { addInstanceRow, fieldsToSend, lineButton } from '../common/line-use';
import { watchForm } from '../common/form';
import { formOf } from '../common/form-values';
import type { Instances } from '../common/instances';
import { failure, lineNotes, note, progressBar } from '../common/notices';
import type { EditorNode } from '../common/red';
import { Task } from '../common/task';
import { language, t } from '../common/text';
import { FoundList } from './found-list';
import { busesOnLine, endpointOf, sharedLineWarning } from './same-line';

interface Scan {
  readonly line: string;
  readonly found: FoundList;
  /** A bus that the server has found on that line, perhaps under another name. */
  otherBus?: EditorNode;
}

/** What decides which devices answer. Behind a gateway, the baud rate only tells how long to wait. */
function lineOf(fields: Readonly<Record<string, unknown>>): string {
  const { id, transport, path, parity, stopBits, baudRate, host, port, listen, modemId } = fields;
  const endpoint = endpointOf(fields);
  if (endpoint) return JSON.stringify([id, endpoint, 'path' in endpoint && String(baudRate)]);
  return JSON.stringify([id, transport, path, parity, stopBits, baudRate, host, port, listen, modemId]);
}

/** The part of the bus dialog that finds the devices on the line. */
export class ScanPanel {
  readonly #bus: EditorNode;
  readonly #from: JQuery;
  readonly #to: JQuery;
  readonly #panel: JQuery;
  readonly #button = lineButton('search', t('scan.start'), () => this.#toggle()).addClass(
    'substation-scan-button',
  );
  readonly #status = element('div').attr('aria-live', 'polite');
  readonly #task: Task;
  readonly #chosenInstances: () => Instances;
  readonly #warning = element('div', 'substation-warning substation-same-line').attr('role', 'alert');
  readonly #outdated = note(t('scan.outdated')).hide();
  #scan: Scan | undefined;

  constructor(bus: EditorNode) {
    const form = formOf(bus);
    const { from, to } = readScanRange({}, 1);
    this.#bus = bus;
    this.#from = form.find('#substation-scan-from').val(from);
    this.#to = form.find('#substation-scan-to').val(to).after(this.#button);
    this.#panel = form.find('.substation-scan').hide();
    this.#chosenInstances = addInstanceRow(bus, this.#to.closest('.form-row'));
    this.#task = new Task(this.#panel);
    this.#panel.before(this.#outdated);
    form.find('.substation-heading').first().before(this.#warning);
    $('#red-ui-editor-config-scope').on('input', () => this.#followForm());
    watchForm(bus, () => this.#followForm());
  }

  /** When the dialog is saved, by whichever button. */
  addFound(): void {
    const scan = this.#currentScan;
    this.#scan = undefined;
    scan?.found.addChosen();
  }

  get fields(): Record<string, unknown> {
    return fieldsToSend(this.#bus, this.#chosenInstances());
  }

  /** The last scan, while the dialog shows the line that it was made on. */
  get #currentScan(): Scan | undefined {
    return this.#scan?.line === lineOf(this.fields) ? this.#scan : undefined;
  }

  get #otherBuses(): EditorNode[] {
    const told = this.#currentScan?.otherBus;
    return [...busesOnLine(this.#bus, this.#chosenInstances()), ...(told ? [told] : [])];
  }

  #followForm(): void {
    const isCurrent = this.#currentScan !== undefined;
    if (!isCurrent && this.#task.isRunning) this.#toggle();
    this.#panel.toggle(isCurrent);
    this.#outdated.toggle(!isCurrent && this.#scan !== undefined);
    const warning = sharedLineWarning(this.#bus, this.#otherBuses);
    this.#warning.text(warning).toggle(warning !== '');
  }

  #toggle(): void {
    if (!this.#task.isRunning) {
      this.#start();
      return;
    }
    this.#task.cancel();
    this.#end(note(t('scan.stopped')));
  }

  #start(): void {
    const [notes, bar] = [element('div'), progressBar()];
    const position = element('div', 'substation-note');
    const body = { bus: this.fields, from: this.#from.val(), to: this.#to.val() };
    const found = new FoundList(this.#bus, () => this.#otherBuses);
    const scan: Scan = (this.#scan = { line: lineOf(body.bus), found });
    this.#status.detach().empty().append(bar.view, position);
    this.#panel.empty().append(notes, this.#status, found.view);
    this.#followForm();
    try {
      readScanRange(body, 1);
    } catch (error) {
      this.#end(failure({ brief: t('scan.badRange'), message: errorText(error)[language()] }));
      return;
    }
    setButton(this.#button, 'stop', t('scan.stop'));

    const onLine = ({ otherBus = '', ...line }: BorrowedLine): void => {
      notes.append(lineNotes(line));
      scan.otherBus = RED.nodes.node(otherBus);
      this.#followForm();
    };
    const nothing = body.bus.transport === 'serial' ? t('scan.nothing') : t('scan.nothingOverNetwork');
    const onProgress = (step: ScanStep): void => {
      if ('line' in step) {
        onLine(step.line);
        return;
      }
      bar.show(step.done, step.total);
      position.text(t('scan.position', step));
      // The form is long, and what is found would lie below the fold.
      if (found.show(step.found)) this.#panel[0]?.scrollIntoView({ block: 'nearest' });
    };
    this.#task.ask<ScanResult, ScanStep>(
      'scan',
      { body, onProgress },
      ({ length }) =>
        this.#end(length > 0 ? note(t('scan.done', { number: length }), 'check') : note(nothing)),
      (error) => this.#end(failure(error)),
    );
  }

  #end(outcome: JQuery): void {
    setButton(this.#button, 'search', t('scan.start'));
    this.#status.empty().append(outcome);
  }
}
