// The fault list and the report, which are shown in the diagram's place.
import { button } from '../common/button';
import type { Link } from '../common/link';
import { say } from '../common/texts';
import { h, shallowRef, type View } from '../common/vue';
import { useFaults } from './faults';
import { usePeriodReport } from './period';

type Name = 'faults' | 'report';

export interface HistoryPages {
  readonly shown: Name | undefined;
  /** Call it at each beat. */
  follow(): void;
  buttons(): View[];
  render(): View | undefined;
}

export function useHistoryPages(link: Link): HistoryPages {
  const pages = { faults: useFaults(link), report: usePeriodReport(link) };
  const shown = shallowRef<Name>();
  const titles = (): Record<Name, string> => ({
    faults: say('Fault list', 'Список аварий'),
    report: say('Period report', 'Отчёт за период'),
  });

  function follow(): void {
    pages.faults.follow(shown.value === 'faults' ? {} : null);
    pages.report.follow(shown.value === 'report');
  }
  const opener = (text: string, name?: Name): View =>
    button(text, () => {
      shown.value = name;
      follow();
    });

  return {
    get shown() {
      return shown.value;
    },
    follow,
    buttons: () => (['faults', 'report'] as const).map((name) => opener(titles()[name], name)),
    render: () =>
      shown.value && (
        <div class="ss-details" key={shown.value}>
          <header class="ss-head">
            {opener(say('← Overview', '← Схема'))}
            <h2>{titles()[shown.value]}</h2>
          </header>
          <div class="ss-live">{pages[shown.value].render()}</div>
        </div>
      ),
  };
}
