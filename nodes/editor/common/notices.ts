import { messageOf } from '../../../src/support/errors';
import type { LineUse } from '../../admin/views';
import { element, icon } from './dom';
import { t } from './text';

export function note(text: string, iconName = 'info-circle'): JQuery {
  return element('div', 'substation-note').append(icon(iconName), element('span', '', text));
}

export function waiting(text: string): JQuery {
  return note(text, 'circle-o-notch fa-spin');
}

/** The cause in a few words, with the runtime's sentence under it. */
export function failure(error: unknown): JQuery {
  const { brief = t('server.failed'), message = messageOf(error) } = error as {
    brief?: string;
    message?: string;
  };
  return element('div', 'substation-failure')
    .attr('role', 'alert')
    .append(element('strong', '', brief), element('div', '', message));
}

/** In place of what the view held. */
export function showMessage(view: JQuery, ...parts: JQuery[]): void {
  view.empty().append(element('div', 'substation-padded').append(parts));
}

/** Says so where the bus that did the work is not quite the one in the dialog. */
export function lineNotes({ isSimulated, isShared, differences }: LineUse): JQuery[] {
  if (isSimulated) return [note(t('line.simulated'), 'flask')];
  if (!isShared) return [];
  if (differences.length === 0) return [note(t('line.shared'))];
  const fields = differences.map((name) => t(`fields.${name}`)).join(', ');
  return [element('div', 'substation-warning', t('line.differs', { fields }))];
}

export function progressBar(): { view: JQuery; show(done: number, total: number): void } {
  const view = element('progress', 'substation-progress').attr('value', 0);
  return { view, show: (value, max) => void view.attr({ max, value }) };
}
