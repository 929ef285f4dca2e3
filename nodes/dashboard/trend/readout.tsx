// The chart's points, with their values and the trips at the cursor.
import { MINUTE } from '../../../src/history/trends/bucket';
import type { TrendView, TripMark } from '../../screen/trend-protocol';
import { pressable } from '../common/button';
import { say, timeText, valueText } from '../common/texts';
import { h, type View } from '../common/vue';
import { mark } from '../common/widget';
import { colourOf, lineOf, unitText } from './plot';
import type { TrendState } from './state';
import { periodText, wallText } from './times';

/** The share of the chart's width within which the cursor is on a trip. A finger is not exact. */
const REACH = 0.025;
const MOST_TRIPS = 4;

export const columnTitles = (): Record<'min' | 'mean' | 'max', string> => ({
  min: say('Min', 'Мин.'),
  mean: say('Mean', 'Среднее'),
  max: say('Max', 'Макс.'),
});

export const tripText = ({ offsets }: TrendView, { time, device, cause, relayTime }: TripMark): string =>
  [
    wallText(offsets, time),
    device,
    cause,
    relayTime && `${say('relay’s time', 'время реле')} ${timeText(relayTime)}`,
  ]
    .filter(Boolean)
    .join(' · ');

/** The step at the cursor, or else the newest that has a value. */
function stepOf({ from, step, lines }: TrendView, cursor: number | undefined): number {
  if (cursor !== undefined) return Math.floor((cursor - from) / step);
  return Math.max(0, ...lines.map(({ mean }) => mean.map((value) => value !== null).lastIndexOf(true)));
}

function tripsAtCursor({ cursor, window }: TrendState, view: TrendView): (View | false)[] {
  const distance = ({ time }: TripMark): number => Math.abs(time - (cursor ?? Infinity));
  const near = view.trips.filter((trip) => distance(trip) <= Math.max(view.step, REACH * window.value.span));
  const nearest = [...near].sort((a, b) => distance(a) - distance(b)).slice(0, MOST_TRIPS);
  const [count, more] = [view.trips.length, near.length - nearest.length];
  return [
    ...near
      .filter((trip) => nearest.includes(trip))
      .map((trip) => <p>{[mark('alarm'), tripText(view, trip)]}</p>),
    more > 0 && <small>{say(`${more} more here. Zoom in.`, `Здесь ещё ${more}. Увеличьте масштаб.`)}</small>,
    count > 0 && near.length === 0 && (
      <small>
        {mark('alarm')}
        {say(
          `Trips: ${count}. Put the cursor on one for its cause.`,
          `Срабатываний: ${count}. Причина видна под курсором.`,
        )}
      </small>
    ),
  ];
}

export function readout(state: TrendState, view: TrendView): View {
  const index = stepOf(view, state.cursor);
  const from = view.from + index * view.step;
  const points = state.points.value;
  const columns = Object.entries(columnTitles()) as [keyof ReturnType<typeof columnTitles>, string][];
  return (
    <div aria-live={state.pinned.value === undefined ? 'off' : 'polite'}>
      <table class="ss-trend-values">
        <caption>{periodText(view.offsets, { from, to: from + view.step }, view.step < MINUTE)}</caption>
        <thead>
          <tr>
            <th>{say('Point', 'Точка')}</th>
            {columns.map(([, title]) => (
              <th>{title}</th>
            ))}
            {points.length > 1 && <th class="ss-trend-remove" />}
          </tr>
        </thead>
        <tbody>
          {points.map((point, at) => (
            <tr key={point.id}>
              <td>
                <i class="ss-trend-colour" style={{ background: colourOf(at) }} />
                {[point.label, unitText(point)].filter(Boolean).join(', ')} <small>{point.device}</small>
              </td>
              {columns.map(([name]) => (
                <td>{valueText(lineOf(view, point)?.[name][index])}</td>
              ))}
              {points.length > 1 && (
                <td class="ss-trend-remove">
                  {pressable(
                    {
                      class: 'ss-button',
                      'aria-label': `${say('Remove', 'Убрать')}: ${point.label}`,
                      act: () => state.showPoints(points.filter((other) => other !== point)),
                    },
                    () => '×',
                  )}
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
      <div class="ss-trend-trips">{tripsAtCursor(state, view)}</div>
    </div>
  );
}
