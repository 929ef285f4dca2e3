import type { Alarm } from '../../../src/alarms/alarm';
import { button } from '../common/button';
import { say, timeText } from '../common/texts';
import { h, type View } from '../common/vue';
import { mark } from '../common/widget';

/** Minutes. */
const SHELVE_TIMES = [15, 60, 480, 1440];

export interface RowActions {
  readonly disabled: boolean;
  /** The id of the alarm for which a time is being asked. */
  readonly shelving: string | null;
  acknowledge(rows: readonly Alarm[]): unknown;
  askForTime(id: string | null): void;
  shelve(row: Alarm, seconds: number): unknown;
  unshelve(row: Alarm): unknown;
}

/** It differs when the alarm is raised again. One that chatters could otherwise never be acknowledged. */
export const occurrenceOf = ({ id, count, chattering }: Alarm): string => `${id} ${chattering || count}`;

/** A site's own alarm has the site's name twice, and a centre's has no name. */
export const titleOf = ({ site, name, label }: Alarm): string =>
  [[...new Set([site, name])].filter(Boolean).join(' · '), label].filter(Boolean).join(': ');

const durationText = (minutes: number): string =>
  minutes < 60 ? say(`${minutes} min`, `${minutes} мин`) : say(`${minutes / 60} h`, `${minutes / 60} ч`);

export function rowView(row: Alarm, actions: RowActions): View {
  const { disabled } = actions;
  const isShelving = actions.shelving === row.id;
  const until = row.shelvedUntil && timeText(row.shelvedUntil, 16);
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
          {titleOf(row)}
          {row.count > 1 && ` ×${row.count}`}
        </p>
        <small>
          <span class="ss-time">{timeText(row.time)}</span> · {row.status}
          {until && [' · ', <b class="ss-time">{say(`until ${until}`, `до ${until}`)}</b>]}
        </small>
      </div>
      <div class="ss-actions">
        {!row.acknowledged &&
          button(say('Ack', 'Квит.'), () => actions.acknowledge([row]), {
            disabled,
            about: occurrenceOf(row),
          })}
        {row.state === 'shelved'
          ? button(say('Unshelve', 'Вернуть'), () => actions.unshelve(row), { disabled })
          : button(say('Shelve', 'Отложить'), () => actions.askForTime(row.id), {
              disabled: disabled || isShelving,
            })}
      </div>
      {isShelving && (
        <div class="ss-shelving" role="group">
          <small>
            {say(
              'Shelve for how long? A new trip sounds all the same.',
              'На сколько отложить? Новое срабатывание защиты всё равно даст звук.',
            )}
          </small>
          {SHELVE_TIMES.map((minutes) =>
            button(durationText(minutes), () => actions.shelve(row, 60 * minutes), {
              disabled,
              about: occurrenceOf(row),
            }),
          )}
          {button(say('Cancel', 'Отмена'), () => actions.askForTime(null))}
        </div>
      )}
    </li>
  );
}
