import type { Progress } from '../../../src/records/download';
import type { ListedOscillogram } from '../../../src/records/oscillograms';
import type { OscillogramView } from '../../admin/views';
import { button, element, smallButton } from '../common/dom';
import { formatValue } from '../common/format';
import { failure, note, progressBar, showMessage } from '../common/notices';
import { Task } from '../common/task';
import { t } from '../common/text';
import { viewerOf } from '../viewer/viewer';
import { ReadingPane } from './reading-pane';
import { routeOf, type UnitRef } from './unit-ref';

export function oscillogramsPane(unit: UnitRef): JQuery {
  const pane = new ReadingPane<ListedOscillogram[]>(unit, 'records');
  // Outside the list, so that reading it again ends no download and closes no recording.
  const stage = element('div').appendTo(pane.scroller);
  const open = opener(stage, unit);
  let chosen: string | undefined;

  const show = (listed: readonly ListedOscillogram[]): void => {
    const list = element('div', 'substation-slots');
    for (const header of listed) {
      const row = slotRow(header).attr('aria-current', String(header.id === chosen));
      row.appendTo(list).on('click', () => {
        list.children().attr('aria-current', 'false');
        row.attr('aria-current', 'true');
        list.nextAll().remove();
        open((chosen = header.id));
      });
    }
    const isGone = chosen !== undefined && !listed.some(({ id }) => id === chosen);
    const hint = listed.length === 0 ? t('oscillograms.empty') : t('oscillograms.choose');
    pane.content.empty().append(list);
    if (isGone || chosen === undefined)
      pane.content.append(note(isGone ? t('oscillograms.gone') : hint).addClass('substation-padded'));
  };
  pane.read({ path: 'oscillograms', show });
  return pane.view.addClass('substation-oscillograms');
}

function slotRow({ time, label, sampleCount, sampleRate }: ListedOscillogram): JQuery {
  const length = formatValue(Number((sampleCount / sampleRate).toFixed(2)), 's');
  return element('button', 'substation-slot')
    .attr('type', 'button')
    .append(
      element('span', '', formatValue(time)),
      element('span', 'substation-grow', label).attr('title', label),
      element('span', 'substation-headline', length),
    );
}

function opener(stage: JQuery, unit: UnitRef): (id: string) => void {
  // A download can take minutes, and a recording never changes.
  const downloaded = new Map<string, OscillogramView>();
  const task = new Task(stage);
  const show = (oscillogram: OscillogramView): void => {
    downloaded.set(oscillogram.id, oscillogram);
    stage.empty().append(viewerOf(oscillogram));
  };
  return (id) => {
    task.cancel();
    const known = downloaded.get(id);
    if (known) {
      show(known);
      return;
    }
    const [bar, position] = [progressBar(), element('div', 'substation-note', t('test.waiting'))];
    const cancel = button('stop', t('oscillograms.cancel'), () => {
      task.cancel();
      showMessage(stage, note(t('oscillograms.choose')));
    });
    showMessage(stage, bar.view, position, smallButton(cancel));
    const onProgress = ({ received, total }: Progress): void => {
      bar.show(received, total);
      position.text(t('oscillograms.position', { received, total }));
    };
    task.ask(
      routeOf(unit, `oscillograms/${encodeURIComponent(id)}`),
      { body: {}, onProgress },
      show,
      (error) => showMessage(stage, failure(error)),
    );
  };
}
