// The report of a period.
import type { PeriodQuestion, PeriodReport } from '../../screen/history-protocol';
import { pressable } from '../common/button';
import type { Link } from '../common/link';
import { say } from '../common/texts';
import { h, reactive, shallowRef, type View } from '../common/vue';
import { reportView } from '../overview/report';
import { useAnswer } from './answer';

export function usePeriodReport(link: Link): { follow(isShown: boolean): void; render(): View } {
  const report = useAnswer<PeriodReport>(() => true);
  const days = reactive({ from: '', to: '' });
  /** Each press makes the report anew, since a period that has not ended grows. */
  const asked = shallowRef<{ question: PeriodQuestion; press: number }>();

  function follow(isShown: boolean): void {
    if (!isShown) asked.value = undefined;
    const own = asked.value;
    report.follow(own && { subject: String(own.press), ask: () => link.ask('periodReport', own.question) });
  }

  function choice(text: string, question: PeriodQuestion, isComplete = true): View {
    const act = (): void => {
      asked.value = { question, press: (asked.value?.press ?? 0) + 1 };
      follow(true);
    };
    const isChosen = JSON.stringify(question) === JSON.stringify(asked.value?.question);
    const disabled = !isComplete || !link.isLive;
    return pressable({ act, disabled, class: 'ss-button', 'aria-pressed': isChosen }, () => text);
  }

  const dayField = (side: keyof typeof days, title: string): View => (
    <label class="ss-span">
      <small>{title}</small>
      {h('input', {
        ...{ type: 'date', min: '1970-01-01', max: '9999-12-31' },
        // Not as `value`, which Vue would write back over a date that is still being typed.
        onVnodeMounted: ({ el }) => ((el as HTMLInputElement).value = days[side]),
        onInput({ target }: Event) {
          const { validity, value } = target as HTMLInputElement;
          days[side] = validity.valid ? value : '';
        },
      })}
    </label>
  );

  function sheet(made: PeriodReport): View {
    const csv = [
      say('Save as CSV', 'Сохранить в CSV'),
      made.filename.replace(/html$/, 'csv'),
      () => made.csv,
    ] as const;
    return reportView(made, [csv], {
      saveText: say('Save the report', 'Сохранить отчёт'),
      isPageShown: true,
    });
  }

  return {
    follow,
    render: () => (
      <div class="ss-period">
        <div class="ss-head">
          {choice(say('Today', 'Сегодня'), { period: 'today' })}
          {choice(say('This month', 'Этот месяц'), { period: 'thisMonth' })}
          {choice(say('Last month', 'Прошлый месяц'), { period: 'lastMonth' })}
        </div>
        <div class="ss-head">
          {dayField('from', say('From', 'С'))}
          {dayField('to', say('To', 'По'))}
          {choice(say('Show', 'Показать'), { ...days }, days.from !== '' && days.to !== '')}
        </div>
        {asked.value && report.render(sheet)}
      </div>
    ),
  };
}
