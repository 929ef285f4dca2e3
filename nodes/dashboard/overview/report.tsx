import type { Failure, ReportView } from '../../screen/protocol';
import { button } from '../common/button';
import { failureNotice } from '../common/failure';
import { failureOf, type Link } from '../common/link';
import { say } from '../common/texts';
import { h, shallowRef, type View } from '../common/vue';
import type { Part } from './details';

interface Order {
  readonly key: string;
  readonly id: string;
  readonly view?: ReportView;
  readonly failure?: Failure;
}

/** The report of one fault at a time: a button in each row of the fault table, which turns into a link. */
export function useReport(link: Link): { follow: Part['follow']; cell: (key: string, id: string) => View } {
  const order = shallowRef<Order | undefined>(undefined);
  let isAsking = false;

  function askAgain(): void {
    const asked = order.value;
    if (!asked || isAsking || asked.failure || asked.view?.state === 'ready') return;
    const { key, id } = asked;
    const take = (outcome: Partial<Order>): void => {
      isAsking = false;
      if (order.value === asked) order.value = { key, id, ...outcome };
    };
    isAsking = true;
    link.ask('report', { key, id }).then(
      (view) => take({ view }),
      (error: unknown) => take({ failure: failureOf(error) }),
    );
  }

  function cell(key: string, id: string): View {
    const own = order.value?.key === key && order.value.id === id ? order.value : undefined;
    const start = button(say('Report', 'Протокол'), () => {
      order.value = { key, id };
      askAgain();
    });
    if (!own) return start;
    if (own.failure) return <div>{[failureNotice(own.failure), start]}</div>;
    if (own.view?.state !== 'ready')
      return <span>{`${say('Reading', 'Чтение')}: ${own.view?.percent ?? 0}%`}</span>;
    const { html, filename } = own.view;
    return (
      <a
        class="ss-button"
        download={filename}
        href={`data:text/html;charset=utf-8,${encodeURIComponent(html)}`}
      >
        {say('Save the report', 'Сохранить протокол')}
      </a>
    );
  }

  return { follow: askAgain, cell };
}
