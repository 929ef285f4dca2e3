// The trend in a device's details.
import { DAY, HOUR, MINUTE } from '../../../src/history/trends/bucket';
import { MOST_POINTS, type TrendChoice, type TrendView } from '../../screen/trend-protocol';
import { button } from '../common/button';
import { failureNotice } from '../common/failure';
import type { Link } from '../common/link';
import { say } from '../common/texts';
import { h, shallowRef, type View } from '../common/vue';
import { note } from '../common/widget';
import type { Part } from '../overview/details';
import { chart } from './chart';
import { exportCsv } from './export';
import { unitText } from './plot';
import { readout } from './readout';
import { TrendState } from './state';
import { periodText, stepText } from './times';

const spans = (): [name: string, span: number][] => [
  [say('Hour', 'Час'), HOUR],
  [say('Day', 'Сутки'), DAY],
  [say('Week', 'Неделя'), 7 * DAY],
  [say('Month', 'Месяц'), 31 * DAY],
  [say('Year', 'Год'), 366 * DAY],
];

/** It changes only what is shown, so it need not wait as other buttons do, and can be pressed in quick succession. */
const tool = (text: string, act: () => void, attributes: object = {}): View => (
  <button type="button" class="ss-button" onClick={act} {...attributes}>
    {text}
  </button>
);

function toolbar(state: TrendState): View {
  const { span, to } = state.window.value;
  const named = (name: string): object => ({ title: name, 'aria-label': name });
  return (
    <div class="ss-head">
      <span class="ss-trend-tools ss-push">
        {spans().map(([name, own]) => tool(name, () => state.show(own), { 'aria-pressed': own === span }))}
      </span>
      <span class="ss-trend-tools">
        {tool('‹', () => state.pan(-1), named(say('Earlier', 'Раньше')))}
        {tool('›', () => state.pan(1), named(say('Later', 'Позже')))}
        {tool('+', () => state.zoom(2), named(say('Zoom in', 'Увеличить')))}
        {tool('−', () => state.zoom(0.5), named(say('Zoom out', 'Уменьшить')))}
        {tool(say('Now', 'Сейчас'), () => state.show(span), { 'aria-pressed': to === undefined })}
      </span>
    </div>
  );
}

function caption(state: TrendState, view: TrendView): string {
  const isEmpty = view.lines.every(({ mean }) => mean.every((value) => value === null));
  const rest = state.isBehind.value
    ? state.view.failure.value
      ? say('not read', 'не прочитано')
      : say('reading…', 'чтение…')
    : isEmpty
      ? say('no values in this period', 'за этот период значений нет')
      : `${say('step', 'шаг')} ${stepText(view.step)}`;
  return `${periodText(view.offsets, state.period, state.window.value.span < 10 * MINUTE)} · ${rest}`;
}

/** Lists, and not a search, so that a phone needs no keyboard. */
function picker(
  state: TrendState,
  { devices, device, points }: TrendChoice,
  picked: { value: string },
): (View | false)[] {
  const shown = state.points.value;
  const offered = state.offered.value ?? device;
  const left = offered === device ? points.filter(({ id }) => !shown.some((one) => one.id === id)) : [];
  const point = left.find(({ id }) => id === picked.value) ?? left[0];
  const valueOf = ({ target }: Event): string => (target as HTMLSelectElement).value;
  if (shown.length >= MOST_POINTS)
    return [
      note(
        say(
          'The chart is full. Remove a point to add another.',
          'График заполнен. Чтобы добавить точку, уберите другую.',
        ),
      ),
    ];
  return [
    <select aria-label={say('Points of', 'Чьи точки')} onChange={(event) => state.offer(valueOf(event))}>
      {devices.map(({ id, name }) => (
        <option key={id} value={id} selected={id === offered}>
          {name}
        </option>
      ))}
    </select>,
    <select aria-label={say('Point', 'Точка')} onChange={(event) => (picked.value = valueOf(event))}>
      {!point && <option>{offered === device ? say('All are shown', 'Показаны все') : '…'}</option>}
      {left.map((one) => (
        <option key={one.id} value={one.id} selected={one === point}>
          {[one.label, unitText(one)].filter(Boolean).join(', ')}
        </option>
      ))}
    </select>,
    button(
      say('Add to the chart', 'Добавить на график'),
      () => point && state.showPoints([...shown, point]),
      { disabled: !point },
    ),
  ];
}

export function useTrend(link: Link): Part {
  const open = shallowRef<TrendState>();
  const picked = shallowRef('');

  function content(state: TrendState): (View | false | undefined)[] {
    const [choice, view, points] = [state.choice.answer.value, state.view.answer.value, state.points.value];
    const failure = state.view.failure.value ?? state.choice.failure.value;
    const hasChart = points.length > 0;
    const canSave = !state.isBehind.value && !state.view.failure.value;
    return [
      hasChart && toolbar(state),
      failure && failureNotice(failure),
      hasChart && note(view ? caption(state, view) : say('Reading…', 'Чтение…')),
      hasChart && chart(state),
      hasChart && view && readout(state, view),
      <div>
        {(view ?? choice)?.warnings.map((text) => (
          <p class="ss-failure" role="alert">
            {text}
          </p>
        ))}
      </div>,
      choice &&
        !hasChart &&
        note(
          say(
            'The history has no values for this bay or device. If you need them, ask the engineer.',
            'В истории нет значений этого присоединения или устройства. Если они нужны, обратитесь к инженеру.',
          ),
        ),
      choice && choice.devices.length > 0 && (
        <div class="ss-head ss-trend-picker">
          {picker(state, choice, picked)}
          {view &&
            button(say('Save as CSV', 'Сохранить в CSV'), () => exportCsv(view, points), {
              disabled: !canSave,
            })}
        </div>
      ),
    ];
  }

  return {
    follow(device) {
      if (device?.key !== open.value?.key) open.value = device ? new TrendState(link, device.key) : undefined;
      open.value?.follow(device?.records ?? '');
    },
    render: ({ key }) =>
      open.value?.key === key && (
        <div class="ss-trend">
          <h3>{say('Trend', 'Тренд')}</h3>
          {content(open.value)}
        </div>
      ),
  };
}
