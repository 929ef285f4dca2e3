import 'uplot/dist/uPlot.min.css';
import { SIDES } from '../../../src/waveform/channels';
import type { OscillogramView } from '../../admin/views';
import { buttonGroup, element, iconButton, smallButton, saveButton } from '../common/dom';
import { saveFile } from '../common/save-file';
import { t } from '../common/text';
import { digitalBars } from './digital-bars';
import { overlayFor } from './overlay';
import { MARGINS, Plots } from './plots';
import { readoutFor } from './readout';
import { ViewState } from './view-state';
import './viewer.css';

export function viewerOf(recording: OscillogramView): JQuery {
  const state = new ViewState(recording);
  const plots = new Plots(state);
  const chart = element('div', 'substation-chart')
    .css({ '--left': `${MARGINS.left}px`, '--right': `${MARGINS.right}px` })
    .append(plots.traces, digitalBars(state), plots.timeAxis, overlayFor(state));
  const sizes = new ResizeObserver(() => {
    const width = chart.width() ?? 0;
    if (chart.is(':visible')) plots.resize(width);
  });
  // Not the chart itself, whose height follows from its width.
  const ruler = element('div').prependTo(chart);
  sizes.observe(ruler[0] as HTMLElement);
  chart.on('remove', () => sizes.disconnect());

  const showAll = element('input').attr('type', 'checkbox');
  showAll.on('change', () => chart.toggleClass('substation-all-signals', showAll.is(':checked')));
  const site = [recording.station, recording.feeder].filter(Boolean).join(', ');
  return element('div', 'substation-viewer').append(
    toolbarFor(state, site),
    element('div', 'substation-viewer-body').append(
      element('div', 'substation-chart-place').append(
        chart,
        element('label', 'substation-all-switch').append(
          showAll,
          element('span', '', t('viewer.allSignals')),
        ),
        element('div', 'substation-note substation-padded', t('viewer.gestures')),
      ),
      readoutFor(state),
    ),
  );
}

function toolbarFor(state: ViewState, site: string): JQuery {
  const zoom = (factor: number): void => {
    const inSight = [state.cursors[1], state.cursors[0]].find((at) => at >= state.from && at <= state.to);
    state.zoom(factor, inSight ?? state.sampleAt(0.5));
  };
  const moves = [
    iconButton('search-plus', t('viewer.zoomIn'), () => zoom(2)),
    iconButton('search-minus', t('viewer.zoomOut'), () => zoom(0.5)),
    iconButton('arrows-h', t('viewer.whole'), () => state.showWindow(0, state.last)),
    iconButton('chevron-left', t('viewer.earlier'), () => state.pan(-0.5)),
    iconButton('chevron-right', t('viewer.later'), () => state.pan(0.5)),
  ];
  const save = saveButton('COMTRADE', t('viewer.save'), () => {
    const { name, cfg, dat } = state.recording.comtrade;
    saveFile(`${name}.cfg`, cfg[state.side]);
    saveFile(`${name}.dat`, dat);
  });
  return element('div', 'substation-toolbar').append(
    element('strong', 'substation-site', site),
    element('span', 'button-group').append(moves.map(smallButton)),
    buttonGroup(
      SIDES,
      (side) => t(`viewer.sides.${side}`),
      (side) => state.showSide(side),
    ),
    save,
  );
}
