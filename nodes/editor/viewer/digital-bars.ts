import type { SignalView } from '../../admin/views';
import { element, svgElement } from '../common/dom';
import type { ViewState } from './view-state';

/** A row for each digital signal, with a bar where it is on. Those that never are have the class `substation-quiet`. */
export function digitalBars(state: ViewState): JQuery {
  const view = element('div', 'substation-digital').append(state.recording.digital.map(rowFor));
  // The bars are drawn in samples, so a new window is only a new view box.
  const follow = (): void => {
    for (const picture of view.find('svg'))
      picture.setAttribute('viewBox', `${state.from} 0 ${state.to - state.from} 1`);
  };
  state.changed.listen(follow);
  follow();
  return view;
}

function rowFor({ point, label, spans }: SignalView): JQuery {
  const picture = svgElement('svg', { preserveAspectRatio: 'none' });
  picture.append(
    svgElement('path', { d: spans.map(([from, to]) => `M${from} 0H${to}V1H${from}z`).join('') }),
  );
  return element('div', 'substation-signal')
    .toggleClass('substation-quiet', spans.length === 0)
    .attr('data-point', point)
    .append(picture, element('span', '', label));
}
