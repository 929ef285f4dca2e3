import { KINDS } from '../../../src/event-log/words';
import type { LogRow } from '../../screen/protocol';
import { language, say, timeText } from '../common/texts';
import { h, type View } from '../common/vue';
import { mark } from '../common/widget';

export const headings = (): string[] => [
  ...[say('Time', 'Время'), say('Device', 'Устройство'), say('Event', 'Событие')],
  ...[say('State', 'Состояние'), say('Kind', 'Вид'), say('User', 'Пользователь')],
];

export function cellsOf({ time, device, label, outcome, kind, user }: LogRow): string[] {
  return [timeText(time, 23), device, label, outcome, KINDS[kind][language.value], user ?? ''];
}

/** With its date only if the device's clock shows another. */
function seenText(time: string, seenAt: string): string {
  const text = timeText(seenAt, 23).slice(time.slice(0, 10) === seenAt.slice(0, 10) ? 11 : 0);
  return say(`received ${text}`, `получено ${text}`);
}

function rowView(row: LogRow): View {
  return (
    <tr>
      {cellsOf(row).map((text, column) => (
        <td>
          {column === 2 && row.isMarked && mark(row.severity)}
          {text}
          {column === 0 && row.seenAt && <small>{seenText(row.time, row.seenAt)}</small>}
          {column === 2 && row.folded && (
            <small>{say('and earlier ones, not shown', 'и более ранние, скрыты')}</small>
          )}
        </td>
      ))}
    </tr>
  );
}

/** @param page another one is shown from its top */
export function table(rows: readonly LogRow[], page: string): View {
  return (
    <div class="ss-scroll" key={page}>
      <table>
        <thead>
          <tr>
            {headings().map((heading) => (
              <th>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>{rows.map(rowView)}</tbody>
      </table>
    </div>
  );
}
