// The alarm list and its horn.
import type { Alarm } from '../../src/alarms/alarm';
import { occurrenceOf } from '../../src/live/occurrence';
import type { AlarmsView, Failure } from '../screen/protocol';
import { useHorn } from './alarms/horn';
import { RowOrder } from './alarms/order';
import { rowView, titleOf, type RowActions } from './alarms/row';
import { SeenAlarms } from './alarms/seen';
import { button } from './common/button';
import { failureNotice } from './common/failure';
import { failureOf } from './common/link';
import { say } from './common/texts';
import { useUser } from './common/user';
import { h, onScopeDispose, render, shallowRef, watch, watchEffect, type View } from './common/vue';
import { defineWidget, mark, note } from './common/widget';

/** A page that has lost its alarms sounds the horn too, but not for a deploy. In milliseconds. */
const LONGEST_DEAFNESS = 10_000;

export default defineWidget('alarms', (link) => {
  const list = shallowRef<AlarmsView>();
  const failure = shallowRef<Failure>();
  const shelving = shallowRef<string | null>(null);
  const seen = new SeenAlarms();
  const user = useUser(link);
  const order = new RowOrder();
  link.worksUnseen = true;
  link.onBeat(async () => {
    const view = await link.follow('alarms', null);
    const rows = order.of(view.rows);
    list.value = rows === view.rows ? view : { ...view, rows };
    seen.show(rows.filter(({ acknowledged }) => !acknowledged));
    if (!rows.some(({ id, state }) => id === shelving.value && state !== 'shelved')) shelving.value = null;
  });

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
    link.isDeployed.value &&
    (deafness.value === 'lasting' || (deafness.value === 'brief' && list.value?.counts.horn === true));
  const isBlocked = useHorn(isHornOn);

  async function run(request: Promise<unknown>): Promise<void> {
    failure.value = await request.then(() => undefined, failureOf);
    await link.refreshNow();
  }
  const actionsNow = (): RowActions => ({
    disabled: !link.isLive,
    shelving: shelving.value,
    acknowledge: (rows) => run(link.ask('acknowledge', rows.map(occurrenceOf))),
    askForTime: (id) => (shelving.value = id),
    shelve: (row, duration) => run(link.ask('shelve', { id: [occurrenceOf(row)], duration })),
    unshelve: ({ id }) => run(link.ask('unshelve', [id])),
  });
  const silence = (): unknown => (isDeaf() ? (deafness.value = 'silenced') : run(link.ask('silence', null)));

  const firstWaiting = (): Alarm | undefined => list.value?.rows.find(({ acknowledged }) => !acknowledged);

  function horn(): View {
    const cause = isHornOn() && !isDeaf() ? firstWaiting() : undefined;
    return (
      <span class="ss-horn" data-on={String(isHornOn())}>
        <b role="status" data-cause={cause && titleOf(cause)}>
          {isHornOn() ? say('Horn on', 'Звук включён') : say('Horn off', 'Звука нет')}
        </b>
        {button(say('Silence', 'Снять звук'), silence, { disabled: !isHornOn(), about: String(isHornOn()) })}
      </span>
    );
  }

  // On another page of the dashboard, a bar says why the horn sounds.
  const bar = document.body.appendChild(document.createElement('div'));
  watchEffect(
    () => render(!link.isShown && isHornOn() ? <div class="ss ss-elsewhere">{horn()}</div> : null, bar),
    { flush: 'post' },
  );
  onScopeDispose(() => bar.remove());

  return () => {
    const [actions, first] = [actionsNow(), firstWaiting()];
    return [
      user(),
      <header class="ss-head">
        <h2 class="ss-push">{say('Alarms', 'Сигнализация')}</h2>
        {horn()}
        {button(say('Ack all', 'Квитировать все'), () => actions.acknowledge(seen.rows), {
          disabled: !link.isLive || !first,
          about: String(seen.lastNews),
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
      list.value && listView(list.value, actions, order),
    ];
  };
});

function listView({ state, counts, rows }: AlarmsView, actions: RowActions, order: RowOrder): View {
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
      <ul class="ss-list" onPointermove={order.noteAiming} onPointerdown={order.noteAiming}>
        {rows.map((row) => rowView(row, actions))}
      </ul>
      {more > 0 && note(say(`${more} more, less urgent`, `Ещё менее срочных: ${more}`))}
    </div>
  );
}
