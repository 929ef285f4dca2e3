import { messageOf } from '../../../src/support/errors';
import type { BorrowedLine } from '../../admin/borrowed-bus';
import type { ErrorView } from '../../admin/views';
import { shownBrief, shownMessage } from './dialog-words';
import { element, icon } from './dom';
import type { EditorNode } from './red';
import { t } from './text';

export function note(text: string, iconName = 'info-circle'): JQuery {
  return element('div', 'substation-note').append(icon(iconName), element('span', '', text));
}

export function waiting(text: string): JQuery {
  return note(text, 'circle-o-notch fa-spin');
}

/** The cause in a few words, with the runtime's sentence under it. */
export function failure(error: unknown): JQuery {
  const {
    brief = t('server.failed'),
    message = messageOf(error),
    text = message,
  } = error as Partial<ErrorView>;
  return element('div', 'substation-failure')
    .attr('role', 'alert')
    .append(
      element('strong', '', shownBrief(brief)),
      element('div', '', shownMessage(typeof text === 'string' ? text : message)),
    );
}

/** In place of what the view held. */
export function showMessage(view: JQuery, ...parts: JQuery[]): void {
  view.empty().append(element('div', 'substation-padded').append(parts));
}

/** Says so where the bus that did the work is not quite the one in the dialog. */
export function lineNotes({ isSimulated, isShared, differences, otherBus = '' }: BorrowedLine): JQuery[] {
  if (isSimulated) return [note(t('line.simulated'), 'flask')];
  if (!isShared) return [];
  const other = RED.nodes.node(otherBus);
  if (other) return [element('div', 'substation-warning', secondBusWarning(other))];
  if (differences.length === 0) return [note(t('line.shared'))];
  const fields = differences.map((name) => t(`fields.${name}`)).join(', ');
  return [element('div', 'substation-warning', t('line.differs', { fields }))];
}

export function secondBusWarning(first: EditorNode): string {
  const [packageName = ''] = NAMESPACE.split('/');
  return RED._(`${packageName}/substation-bus:sameLine.other`, { bus: first._def.label.call(first) });
}

export function progressBar(): { view: JQuery; show(done: number, total: number): void } {
  const view = element('progress', 'substation-progress').attr('value', 0);
  return { view, show: (value, max) => void view.attr({ max, value }) };
}
