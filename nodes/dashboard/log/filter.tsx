import type { LoggedDevice } from '../../../src/event-log/logged-devices';
import { KINDS } from '../../../src/event-log/words';
import type { LogQuestion, LogRow } from '../../screen/protocol';
import { language, say } from '../common/texts';
import { h, reactive, type View } from '../common/vue';

const DAYS = { type: 'date', min: '1970-01-01', max: '9999-12-31' };

export interface LogFilter {
  question(): LogQuestion;
  isReversed(): boolean;
  /** @param today the day of a time that is given without one */
  render(devices: readonly LoggedDevice[], today: string): View[];
}

export function useFilter(onDevicesWanted: () => void): LogFilter {
  const fields = reactive({
    text: '',
    device: '',
    kind: '',
    fromDay: '',
    fromTime: '',
    toDay: '',
    toTime: '',
  });

  const bound = (name: keyof typeof fields, title: string, onSet?: () => void): object => ({
    title,
    'aria-label': title,
    // Not as `value`, which Vue would write back over a date that is still being typed.
    onVnodeMounted: ({ el }: { el: HTMLInputElement }) => (el.value = fields[name]),
    onInput: ({ target }: { target: HTMLInputElement }) => {
      // A year that is still being typed is no date yet.
      if (target.validity.valid) fields[name] = target.value;
      if (target.value !== '') onSet?.();
    },
  });

  function end(side: 'from' | 'to', title: string, today: string): View {
    const day = `${side}Day` as const;
    const takeDay = (): void => {
      const input = dayInput.el as HTMLInputElement;
      input.value = fields[day] ||= fields.fromDay || fields.toDay || today;
    };
    const dayInput: View = <input {...DAYS} {...bound(day, title)} />;
    return (
      <span class="ss-span">
        <small>{title}</small>
        {dayInput}
        <input type="time" {...bound(`${side}Time`, `${title}: ${say('time of day', 'время')}`, takeDay)} />
      </span>
    );
  }

  return {
    isReversed: () =>
      fields.toDay !== '' &&
      `${fields.fromDay} ${fields.fromTime}` > `${fields.toDay} ${fields.toTime || '24'}`,
    question() {
      const { text, device, kind, fromDay, fromTime, toDay, toTime } = fields;
      const from = fromDay && fromTime ? `${fromDay}T${fromTime}` : fromDay;
      const to = toDay && toTime ? `${toDay}T${toTime}:59.999` : toDay;
      return { filter: { text: text.trim(), kind: kind as LogRow['kind'], from, to }, device };
    },
    render: (devices, today) => [
      <input type="search" placeholder={say('Words', 'Слова')} {...bound('text', say('Search', 'Поиск'))} />,
      <select {...bound('device', say('Device', 'Устройство'))} onFocus={onDevicesWanted}>
        <option value="">{say('All devices', 'Все устройства')}</option>
        {devices.map(({ key, name }) => (
          <option key={key} value={key}>
            {name}
          </option>
        ))}
      </select>,
      <select {...bound('kind', say('Kind', 'Вид'))}>
        <option value="">{say('All kinds', 'Все виды')}</option>
        {Object.entries(KINDS).map(([kind, text]) => (
          <option value={kind}>{text[language.value]}</option>
        ))}
      </select>,
      end('from', say('From', 'С'), today),
      end('to', say('To', 'По'), today),
    ],
  };
}
