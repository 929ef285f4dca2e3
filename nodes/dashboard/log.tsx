// The event log, with its filter and its export.
import type { LogEntry } from '../../src/event-log/entry';
import { toCsv } from '../../src/support/csv';
import { saveFile } from '../editor/common/save-file';
import type { Failure } from '../screen/protocol';
import { failureNotice } from './common/failure';
import { failureOf } from './common/link';
import { say, timeText } from './common/texts';
import { h, reactive, shallowRef, watch, type View } from './common/vue';
import { button, defineWidget, mark, note } from './common/widget';
import { kindTexts, outcomeText } from './log/words';
import './log/log.css';

const MOST_SHOWN = 100;
const MOST_EXPORTED = 20_000;

const headings = (): string[] => [
  ...[say('Time', 'Время'), say('Device', 'Устройство'), say('Event', 'Событие')],
  ...[say('State', 'Состояние'), say('Kind', 'Вид'), say('User', 'Пользователь')],
];

function cellsOf(entry: LogEntry): string[] {
  const device = [entry.site, entry.name ?? entry.device, entry.simulated && say('simulated', 'имитация')]
    .filter(Boolean)
    .join(' · ');
  const label = entry.label ?? entry.point ?? '';
  return [
    timeText(entry.time, 23),
    device,
    label,
    outcomeText(entry),
    kindTexts()[entry.kind],
    entry.user ?? '',
  ];
}

const isFolded = (entries: readonly LogEntry[]): boolean => entries.some(({ folded }) => folded);

/** With its date only if the device's clock shows another. */
function seenText(time: string, seenAt: string): string {
  const text = timeText(seenAt, 23).slice(time.slice(0, 10) === seenAt.slice(0, 10) ? 11 : 0);
  return say(`received ${text}`, `получено ${text}`);
}

export default defineWidget('log', (link) => {
  const filter = reactive({ text: '', kind: '', from: '', to: '' });
  const entries = shallowRef<LogEntry[]>();
  const failure = shallowRef<Failure>();
  const find = (limit: number): Promise<LogEntry[]> =>
    link.send('query', { ...filter, limit }) as Promise<LogEntry[]>;

  /** The query that was sent last. Only one runs at a time, because each may search months of files. */
  let asked: string | undefined;
  let isAsking = false;
  link.onBeat(({ news }) => {
    const question = JSON.stringify([news, filter]);
    if (isAsking || question === asked) return;
    [asked, isAsking] = [question, true];
    void find(MOST_SHOWN)
      .then(
        (found) => ([entries.value, failure.value] = [found, undefined]),
        (error: unknown) => ([failure.value, asked] = [failureOf(error), undefined]),
      )
      .finally(() => (isAsking = false));
  });
  watch(filter, () => link.refreshNow());

  async function exportCsv(): Promise<void> {
    try {
      const found = await find(MOST_EXPORTED);
      const rows = found
        .reverse()
        .map((entry) => [
          ...cellsOf(entry),
          entry.point,
          entry.severity,
          timeText(entry.seenAt ?? entry.time, 23),
        ]);
      const header = [
        ...headings(),
        say('Point', 'Параметр'),
        say('Severity', 'Важность'),
        say('Time received', 'Время получения'),
      ];
      const decimalMark = (0.5).toLocaleString().includes(',') ? ',' : '.';
      saveFile(
        `events-${timeText(found.at(-1)?.time ?? 'none', 10)}.csv`,
        toCsv([header, ...rows], decimalMark),
      );
      if (found.length < MOST_EXPORTED && !isFolded(found)) return;
      const brief = say(
        `More than ${MOST_EXPORTED} events fit, so the file does not have them all. Choose fewer days.`,
        `Подходит больше ${MOST_EXPORTED} событий, поэтому в файле не все. Выберите меньше дней.`,
      );
      failure.value = { code: '', brief, message: '' };
    } catch (error) {
      failure.value = failureOf(error);
    }
  }

  const bound = (name: keyof typeof filter, title: string): object => ({
    title,
    'aria-label': title,
    onInput: ({ target }: { target: HTMLInputElement }) => {
      // A year that is still being typed is no date yet.
      if (target.validity.valid) filter[name] = target.value;
    },
  });
  const days = { type: 'date', min: '1970-01-01', max: '9999-12-31' };

  return () => [
    <header class="ss-head">
      <h2 class="ss-push">{say('Event log', 'Журнал событий')}</h2>
      <input
        type="search"
        placeholder={say('Device or words', 'Устройство или слова')}
        {...bound('text', say('Search', 'Поиск'))}
      />
      <select {...bound('kind', say('Kind', 'Вид'))}>
        <option value="">{say('All kinds', 'Все виды')}</option>
        {Object.entries(kindTexts()).map(([kind, text]) => (
          <option value={kind}>{text}</option>
        ))}
      </select>
      <input {...days} {...bound('from', say('From', 'С'))} />
      <input {...days} {...bound('to', say('To', 'По'))} />
      {button(say('Export CSV', 'Экспорт CSV'), exportCsv, { disabled: !link.isLive })}
    </header>,
    failure.value && failureNotice(failure.value),
    entries.value && <div class="ss-live">{table(entries.value)}</div>,
  ];
});

function table(entries: readonly LogEntry[]): View | View[] {
  if (entries.length === 0) return note(say('No such events.', 'Таких событий нет.'));
  const rowOf = (entry: LogEntry): View => (
    <tr>
      {cellsOf(entry).map((text, column) => (
        <td>
          {column === 2 && mark(entry.kind === 'alarm' && entry.value !== 'raised' ? null : entry.severity)}
          {text}
          {column === 0 && entry.seenAt && <small>{seenText(entry.time, entry.seenAt)}</small>}
          {column === 2 && entry.folded && (
            <small>{say('and earlier ones, not shown', 'и более ранние, скрыты')}</small>
          )}
        </td>
      ))}
    </tr>
  );
  const shown = (
    <div class="ss-scroll">
      <table>
        <thead>
          <tr>
            {headings().map((heading) => (
              <th>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>{entries.map(rowOf)}</tbody>
      </table>
    </div>
  );
  if (isFolded(entries)) {
    const text = say(
      'Frequent events are shown only in part. Search for their name to see them all.',
      'Частые события показаны не все. Чтобы увидеть все, найдите их по названию.',
    );
    return [shown, note(text)];
  }
  if (entries.length < MOST_SHOWN) return shown;
  return [
    shown,
    note(
      say(
        `The newest ${MOST_SHOWN}. Filter or export to see more.`,
        `Последние ${MOST_SHOWN}. Остальные — через фильтр или экспорт.`,
      ),
    ),
  ];
}
