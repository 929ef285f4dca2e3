// The alarm list and its horn.
import type { Alarm } from '../../src/alarms/alarm';
import type { AlarmsView, Failure } from '../screen/protocol';
import './alarms/alarms.css';
import { useHorn } from './alarms/horn';
import { failureNotice } from './common/failure';
import { failureOf } from './common/link';
import { say, timeText } from './common/texts';
import { h, shallowRef, watch, type View } from './common/vue';
import { button, defineWidget, mark, note } from './common/widget';

/** A page that has lost its alarms sounds the horn too, but not for a deploy. In milliseconds. */
const LONGEST_DEAFNESS = 10_000;

type Command = 'acknowledge' | 'shelve' | 'unshelve';

export default defineWidget('alarms', (link) => {
  const list = shallowRef<AlarmsView>();
  const failure = shallowRef<Failure>();
  link.onBeat(async () => void (list.value = await link.ask('alarms', null)));

  const isDeaf = (): boolean => link.status.value === 'lost' || list.value?.state === 'unwired';
  const deafness = shallowRef<'brief' | 'lasting' | 'silenced'>('brief');
  watch(isDeaf, (isSo, _before, onChange) => {
    deafness.value = 'brief';
    const timer = window.setTimeout(
      () => isSo && deafness.value === 'brief' && (deafness.value = 'lasting'),
      LONGEST_DEAFNESS,
    );
    onChange(() => clearTimeout(timer));
  });
  const isHornOn = (): boolean =>
    deafness.value === 'lasting' || (deafness.value === 'brief' && list.value?.counts.horn === true);
  const isBlocked = useHorn(isHornOn);

  async function run(request: Promise<unknown>): Promise<void> {
    failure.value = await request.then(() => undefined, failureOf);
    await link.refreshNow();
  }
  // By id, so that nobody acknowledges an alarm that has not been on the screen.
  const give = (command: Command, rows: readonly Alarm[]): Promise<void> =>
    run(
      link.ask(
        command,
        rows.map(({ id }) => id),
      ),
    );
  const silence = (): unknown => (isDeaf() ? (deafness.value = 'silenced') : run(link.ask('silence', null)));

  return () => {
    const waiting = list.value?.rows.filter(({ acknowledged }) => !acknowledged) ?? [];
    return [
      <header class="ss-head">
        <h2 class="ss-push">{say('Alarms', 'Сигнализация')}</h2>
        <span class="ss-horn" data-on={String(isHornOn())}>
          <b role="status">{isHornOn() ? say('Horn on', 'Звук включён') : say('Horn off', 'Звука нет')}</b>
          {button(say('Silence', 'Снять звук'), silence, { disabled: !isHornOn() })}
        </span>
        {button(say('Ack all', 'Квитировать все'), () => give('acknowledge', waiting), {
          disabled: !link.isLive || waiting.length === 0,
        })}
      </header>,
      isBlocked() && (
        <button type="button" class="ss-blocked">
          {mark('warning')}
          {say(
            'The browser has blocked the horn. Click here to allow sound.',
            'Браузер заблокировал звук. Нажмите здесь, чтобы разрешить его.',
          )}
        </button>
      ),
      failure.value && failureNotice(failure.value),
      list.value && listView(list.value, link.isLive ? give : undefined),
    ];
  };
});

type Give = (command: Command, rows: readonly Alarm[]) => unknown;

function listView({ state, counts, rows }: AlarmsView, give: Give | undefined): View {
  const { total, active, unacknowledged } = counts;
  const more = total - rows.length;
  const doubts = {
    unwired: say(
      'No alarm node is wired here, or it has stopped.',
      'Узел сигнализации не подключён или остановлен.',
    ),
    unfed: say('The alarm node hears no device.', 'Узел сигнализации не получает данных от устройств.'),
  };
  return (
    <div class="ss-live">
      {state !== 'live' && failureNotice({ code: '', brief: doubts[state], message: '' })}
      {total > 0 &&
        note(
          say(
            `${active} active, ${unacknowledged} unacknowledged`,
            `Активных: ${active}, не квитировано: ${unacknowledged}`,
          ),
        )}
      {total === 0 && state === 'live' && <p class="ss-quiet">{say('No alarms', 'Сигналов нет')}</p>}
      <ul class="ss-list">{rows.map((row) => rowView(row, give))}</ul>
      {more > 0 && note(say(`${more} more, less urgent`, `Ещё менее срочных: ${more}`))}
    </div>
  );
}

function rowView(row: Alarm, give: Give | undefined): View {
  const action = (text: string, command: Command): View =>
    button(text, () => give?.(command, [row]), { disabled: !give });
  return (
    <li
      key={row.id}
      class={['ss-alarm', !row.acknowledged && 'ss-new', row.stale && 'ss-stale']}
      data-severity={row.severity}
      data-state={row.state}
    >
      <div class="ss-push">
        <p class="ss-what">
          {mark(row.severity)}
          {[row.site, row.name].filter(Boolean).join(' · ')}: {row.label}
          {row.count > 1 && ` ×${row.count}`}
        </p>
        <small>
          <span class="ss-time">{timeText(row.time)}</span> · {row.status}
        </small>
      </div>
      <div class="ss-actions">
        {!row.acknowledged && action(say('Ack', 'Квит.'), 'acknowledge')}
        {row.state === 'shelved'
          ? action(say('Unshelve', 'Вернуть'), 'unshelve')
          : action(say('Shelve', 'Отложить'), 'shelve')}
      </div>
    </li>
  );
}
