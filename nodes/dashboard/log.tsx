// The event log, with its filter, its pages and its export.
import type { Failure, LogPage, LogRow } from '../screen/protocol';
import { button } from './common/button';
import { failureNotice } from './common/failure';
import { failureOf } from './common/link';
import { pager } from './common/pager';
import { say } from './common/texts';
import { h, shallowRef, watch, type View } from './common/vue';
import { defineWidget, note } from './common/widget';
import { exportCsv } from './log/export';
import { useFilter } from './log/filter';
import { table } from './log/table';

const PAGE_ROWS = 100;

export default defineWidget('log', (link) => {
  const page = shallowRef<LogPage>();
  const failure = shallowRef<Failure>();
  /** The last row of each page above this one. */
  const above = shallowRef<readonly string[]>([]);
  const showsAll = shallowRef(false);
  const exported = shallowRef<{ count: number }>();
  const exportFailure = shallowRef<Failure>();

  /** The query that was sent last. Only one runs at a time, because each may search months of files. */
  let asked: string | undefined;
  let isAsking = false;
  const filter = useFilter(() => (asked = undefined));
  link.onBeat(({ news }) => {
    const question = filter.question();
    const before = above.value.at(-1);
    const folds = !showsAll.value && before === undefined;
    const text = JSON.stringify([before ?? news, question, folds]);
    if (isAsking || text === asked) return;
    [asked, isAsking] = [text, true];
    void link
      .follow('query', { ...question, filter: { ...question.filter, limit: PAGE_ROWS }, before, folds })
      .then(
        (found) => ([page.value, failure.value] = [found, undefined]),
        (error: unknown) => ([failure.value, asked] = [failureOf(error), undefined]),
      )
      .finally(() => (isAsking = false));
  });
  watch(
    () => JSON.stringify(filter.question()),
    () => ([above.value, showsAll.value] = [[], false]),
  );
  watch([above, showsAll], () => link.refreshNow());

  async function save(): Promise<void> {
    exportFailure.value = undefined;
    let own = (exported.value = { count: 0 });
    const goesOn = (count: number): boolean => {
      if (exported.value !== own) return false;
      own = exported.value = { count };
      return true;
    };
    await exportCsv(link, filter.question(), goesOn).catch((error: unknown) => {
      const brief = say('Nothing was saved. Export again.', 'Файл не сохранён. Повторите экспорт.');
      exportFailure.value = { ...failureOf(error), brief };
    });
    if (exported.value === own) exported.value = undefined;
  }

  function footer(rows: readonly LogRow[]): View | false {
    const disabled = !link.isLive;
    if (rows.some(({ folded }) => folded))
      return (
        <div class="ss-head ss-pages">
          {note(say('Frequent events are shown only in part.', 'Частые события показаны не все.'))}
          {button(say('Show all', 'Показать все'), () => (showsAll.value = true), { disabled })}
        </div>
      );
    return pager(above.value, rows[PAGE_ROWS - 1]?.key, (next) => (above.value = next), disabled);
  }

  return () => {
    const { rows, devices = [] } = page.value ?? {};
    const count = exported.value?.count;
    return [
      <header class="ss-head">
        <h2 class="ss-push">{say('Event log', 'Журнал событий')}</h2>
        {filter.render(devices, new Date().toLocaleDateString('sv'))}
        {count === undefined
          ? button(say('Export CSV', 'Экспорт CSV'), save, { disabled: !link.isLive })
          : button(say('Stop the export', 'Остановить экспорт'), () => (exported.value = undefined))}
      </header>,
      count !== undefined && note(say(`Events read: ${count}`, `Прочитано событий: ${count}`)),
      exportFailure.value && failureNotice(exportFailure.value),
      failure.value && failureNotice(failure.value),
      rows && (
        <div class="ss-live">
          {rows.length > 0
            ? table(rows, above.value.join())
            : note(
                filter.isReversed()
                  ? say('From is later than To.', 'Начало позже конца.')
                  : say('No such events.', 'Таких событий нет.'),
              )}
          {footer(rows)}
        </div>
      ),
    ];
  };
});
