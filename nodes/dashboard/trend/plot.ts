import uPlot from 'uplot';
import type { Period } from '../../../src/history/types';
import { unitWord } from '../../../src/support/units';
import type { TrendLine, TrendPoint, TrendView } from '../../screen/trend-protocol';
import { language, valueText } from '../common/texts';
import { ticksIn } from './times';

/** For light and dark themes. Red and amber are kept for what is abnormal. */
const COLOURS = ['#2f86eb', '#14a37f', '#a866e8', '#8c9a1a', '#df62b4', '#8a8f98'];
/** Pixels, as are the next two. */
const TICK_SPACE = 56;
const DIGIT_WIDTH = 6.5;
/** So that a peak shows, however short it was. */
const NARROWEST_BAND = 2;

export const colourOf = (index: number): string => COLOURS[index] ?? 'grey';
export const unitText = ({ unit }: TrendPoint): string => unitWord(unit ?? '')[language.value];

export interface Drawn {
  readonly view: TrendView;
  readonly period: Period;
}

const scaleOf = ({ unit }: TrendPoint): string => `unit ${unit ?? ''}`;
export const lineOf = ({ lines }: TrendView, point: TrendPoint): TrendLine | undefined =>
  lines.find(({ id }) => id === point.id);

/** The canvas of a chart: axes, and for each point a line of its means in a band from minimum to maximum. */
export class Plot {
  private readonly plot: uPlot;

  constructor(
    private readonly place: HTMLElement,
    readonly points: readonly TrendPoint[],
    private drawn: Drawn,
  ) {
    const scales = [...new Set(points.map(scaleOf))];
    const options: uPlot.Options = {
      ...this.size(),
      padding: [12, scales.length > 1 ? 0 : 20, 0, scales.length > 0 ? 0 : 20],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: () => [this.drawn.period.from, this.drawn.period.to] },
        ...Object.fromEntries(scales.map((scale) => [scale, { range: () => this.rangeOf(scale) }])),
      },
      axes: [this.timeAxis(), ...scales.map((scale, index) => this.valueAxis(scale, index))],
      series: [
        {},
        ...points.map((point, index) => ({
          ...{ scale: scaleOf(point), stroke: colourOf(index), width: 1.5 },
          points: { show: false, filter: loneValues, size: 5, fill: colourOf(index) },
        })),
      ],
      hooks: { drawAxes: [(plot) => points.forEach((point, index) => this.drawBand(plot, point, index))] },
    };
    this.plot = new uPlot(options, this.data(), place);
  }

  /** It covers just the area between the axes. */
  get surface(): HTMLElement {
    return this.plot.over;
  }

  draw(drawn = this.drawn): void {
    this.drawn = drawn;
    this.plot.batch(() => {
      this.plot.setSize(this.size());
      this.plot.setData(this.data());
    });
  }

  destroy(): void {
    this.plot.destroy();
  }

  private size(): { width: number; height: number } {
    return { width: this.place.clientWidth, height: this.place.clientHeight };
  }

  private data(): uPlot.AlignedData {
    const { view } = this.drawn;
    const { from, to, step } = view;
    const middles = Array.from({ length: (to - from) / step }, (_, index) => from + (index + 0.5) * step);
    return [middles, ...this.points.map((point) => lineOf(view, point)?.mean ?? middles.map(() => null))];
  }

  private rangeOf(scale: string): uPlot.Range.MinMax {
    const lines = this.points.flatMap(
      (point) => (scaleOf(point) === scale && lineOf(this.drawn.view, point)) || [],
    );
    const values = lines.flatMap(({ min, max }) => [...min, ...max]).filter((value) => value !== null);
    return values.length > 0
      ? uPlot.rangeNum(Math.min(...values), Math.max(...values), 0.1, true)
      : [null, null];
  }

  private timeAxis(): uPlot.Axis {
    let ticks = new Map<number, string>();
    return {
      ...this.axisStyle(),
      size: 24,
      splits: (plot) => {
        const most = plot.bbox.width / uPlot.pxRatio / TICK_SPACE;
        return [...(ticks = ticksIn(this.drawn.view.offsets, this.drawn.period, most)).keys()];
      },
      values: () => [...ticks.values()],
    };
  }

  private valueAxis(scale: string, index: number): uPlot.Axis {
    const own = this.points.filter((point) => scaleOf(point) === scale);
    const style = this.axisStyle();
    const isOwnColour = own.length === 1 && this.points.length > 1;
    const unit = own.map(unitText)[0] ?? '';
    return {
      // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- left or right; uPlot has the enum only as a type
      ...{ ...style, scale, side: index % 2 === 0 ? 3 : 1, space: 36 },
      stroke: isOwnColour ? colourOf(this.points.findIndex((point) => own.includes(point))) : style.stroke,
      grid: { ...style.grid, show: index === 0 },
      values: (_plot, ticks) =>
        ticks.map((tick) => `${valueText(Number(tick.toPrecision(12)))} ${unit}`.trim()),
      size: (_plot, texts: string[] | null) =>
        10 + DIGIT_WIDTH * Math.max(0, ...(texts ?? []).map(({ length }) => length)),
    };
  }

  /** A canvas cannot use the theme's colour, so it asks for that whenever it is drawn. */
  private axisStyle(): uPlot.Axis {
    const themed = (percent: number) => (): string =>
      `color-mix(in srgb, ${getComputedStyle(this.place).color} ${percent}%, transparent)`;
    return {
      stroke: themed(75),
      font: '11px sans-serif',
      gap: 4,
      grid: { stroke: themed(12), width: 1 },
      ticks: { show: false },
    };
  }

  /** A bar for each step. uPlot's own band would leave out a step between two gaps. */
  private drawBand(plot: uPlot, point: TrendPoint, index: number): void {
    const { view } = this.drawn;
    const { min = [], max = [] } = lineOf(view, point) ?? {};
    const { ctx, bbox } = plot;
    const edge = (at: number): number => Math.round(plot.valToPos(view.from + at * view.step, 'x', true));
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    ctx.beginPath();
    max.forEach((greatest, at) => {
      if (greatest === null) return;
      const [top = 0, bottom = 0] = [greatest, min[at] ?? greatest].map((value) =>
        plot.valToPos(value, scaleOf(point), true),
      );
      const width = Math.max(edge(at + 1) - edge(at), NARROWEST_BAND * uPlot.pxRatio);
      ctx.rect(
        Math.min(edge(at), bbox.left + bbox.width - NARROWEST_BAND * uPlot.pxRatio),
        top,
        width,
        Math.max(bottom - top, uPlot.pxRatio),
      );
    });
    ctx.fillStyle = `${colourOf(index)}60`;
    ctx.fill();
    ctx.restore();
  }
}

/** No line leads to them, so they get a dot. */
function loneValues(plot: uPlot, series: number): number[] {
  const values = Array.from<number | null | undefined>(plot.data[series] ?? []);
  const has = (index: number): boolean => typeof values[index] === 'number';
  return [...values.keys()].filter((index) => has(index) && !has(index - 1) && !has(index + 1));
}
