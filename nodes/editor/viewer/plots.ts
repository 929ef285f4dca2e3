import uPlot from 'uplot';
import { CHANNELS, PHASE_KEYS, type Channel } from '../../../src/waveform/channels';
import type { TraceView } from '../../admin/views';
import { element } from '../common/dom';
import { unitText } from '../common/format';
import type { ViewState } from './view-state';

/** Pixels beside the traces. The digital bars and the cursors keep to the same. */
export const MARGINS = { left: 50, right: 10 };
/** A channel that holds only noise should look quiet: its axis spans at least this many counts each way. */
const LEAST_COUNTS = 20;
const LEGEND_HEIGHT = 16;
const TIME_AXIS_HEIGHT = 28;

const STRIPS: readonly { channels: readonly Channel[]; share: number }[] = [
  { channels: PHASE_KEYS, share: 1 },
  { channels: ['i0'], share: 0.4 },
  { channels: ['u0'], share: 0.4 },
];

interface Strip {
  readonly plot: uPlot;
  readonly data: () => uPlot.AlignedData;
  readonly heightAt: (width: number) => number;
}

/** The analogue traces, one strip for each scale, and the time axis that they share with the digital bars. */
export class Plots {
  readonly traces = element('div');
  readonly timeAxis = element('div');
  readonly #state: ViewState;
  readonly #times: number[];
  readonly #strips: Strip[];

  constructor(state: ViewState) {
    this.#state = state;
    this.#times = Array.from({ length: state.recording.sampleCount }, (_, sample) => state.timeOf(sample));
    this.#strips = [
      ...STRIPS.map(({ channels, share }) => this.#traceStrip(channels, share)),
      this.#axisStrip(),
    ];
    state.changed.listen((what) => {
      if (what !== 'cursors') this.#draw();
    });
    this.traces.on('remove', () => this.#strips.forEach(({ plot }) => plot.destroy()));
  }

  resize(width: number): void {
    for (const { plot, heightAt } of this.#strips) plot.setSize({ width, height: heightAt(width) });
    this.#draw();
  }

  #draw(): void {
    for (const { plot, data } of this.#strips) plot.setData(data());
  }

  #traceStrip(channels: readonly Channel[], share: number): Strip {
    const traces = (): (TraceView | null)[] =>
      channels.map((channel) => this.#state.recording.analog[this.#state.side][channel]);
    const data = (): uPlot.AlignedData => [
      this.#times,
      ...traces().map((trace) => trace?.samples ?? this.#times.map(() => null)),
    ];
    const range = (_plot: uPlot, min: number | null, max: number | null): uPlot.Range.MinMax => {
      const reach =
        1.1 *
        Math.max(-(min ?? 0), max ?? 0, ...traces().map((trace) => LEAST_COUNTS * (trace?.resolution ?? 0)));
      return reach > 0 ? [-reach, reach] : [-1, 1];
    };
    const options = this.#options([
      { ...axisStyle(), size: 0, values: () => [] },
      { ...axisStyle(), size: MARGINS.left, space: share < 1 ? 15 : 22 },
    ]);
    const series = channels.map((channel) => ({
      stroke: CHANNELS[channel].colour,
      width: 1.25,
      points: { space: 10, size: 4 },
    }));
    const place = element('div', 'substation-strip').append(legendOf(channels)).appendTo(this.traces);
    const plot = new uPlot(
      { ...options, scales: { ...options.scales, y: { range } }, series: [{}, ...series] },
      data(),
      place[0],
    );
    return {
      plot,
      data,
      heightAt: (width) => Math.round(Math.max(76, share * Math.min(260, Math.max(150, width / 3)))),
    };
  }

  #axisStrip(): Strip {
    const data = (): uPlot.AlignedData => [this.#times];
    const options = this.#options([{ ...axisStyle(), size: TIME_AXIS_HEIGHT - 2, grid: { show: false } }]);
    const plot = new uPlot(
      { ...options, padding: [0, MARGINS.right, 0, MARGINS.left] },
      data(),
      this.timeAxis[0],
    );
    this.timeAxis
      .addClass('substation-strip')
      .append(element('span', 'substation-time-unit', unitText('ms')));
    return { plot, data, heightAt: () => TIME_AXIS_HEIGHT };
  }

  #options(axes: uPlot.Axis[]): uPlot.Options {
    const state = this.#state;
    return {
      width: 300,
      height: 100,
      padding: [LEGEND_HEIGHT, MARGINS.right, 6, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: () => [state.timeOf(state.from), state.timeOf(state.to)] } },
      axes,
      series: [{}],
    };
  }
}

/** A canvas cannot use the theme's variables, so it asks for their values whenever it is drawn. */
function axisStyle(): uPlot.Axis {
  const themed = (name: string) => (): string =>
    getComputedStyle(document.body).getPropertyValue(`--red-ui-${name}`);
  return {
    stroke: themed('secondary-text-color'),
    font: '11px sans-serif',
    space: 36,
    gap: 3,
    grid: { stroke: themed('secondary-border-color'), width: 1 },
    ticks: { show: false },
    values: (_plot, ticks) => ticks.map((tick) => String(Number(tick.toPrecision(10)))),
  };
}

function legendOf(channels: readonly Channel[]): JQuery {
  const names = channels.map((channel) => channelName(channel));
  return element('div', 'substation-legend').append(
    names,
    element('span', '', unitText(CHANNELS[channels[0] ?? 'ia'].unit)),
  );
}

export function channelName(channel: Channel): JQuery {
  const { name, colour } = CHANNELS[channel];
  return element('span', 'substation-channel', name).css('--channel', colour);
}
