import { Link } from './link';
import { language, say } from './texts';
import { h, type Render, type View } from './vue';
import './widget.css';

/** A widget that says so when it has lost Node-RED. */
export function defineWidget(name: string, setup: (link: Link) => Render): object {
  return {
    props: ['widgetId'],
    setup({ widgetId }: { widgetId: string }) {
      const link = new Link(widgetId);
      const render = setup(link);
      return () => (
        <section class={['ss', `ss-${name}`]} data-link={link.status.value} lang={language.value}>
          {link.status.value === 'lost' && lostNotice(link)}
          {link.status.value === 'waiting' ? note(say('Connecting…', 'Подключение…')) : render()}
        </section>
      );
    },
  };
}

function lostNotice({ heardAt }: Link): View {
  const time = heardAt?.toTimeString().slice(0, 8);
  return (
    <p class="ss-lost" role="alert">
      <b>{say('No connection to Node-RED.', 'Нет связи с Node-RED.')}</b>{' '}
      {time && say(`All here is old, as of ${time}.`, `Все данные устарели, они на ${time}.`)}
    </p>
  );
}

export const note = (text: string): View => <p class="ss-note">{text}</p>;

export function button(
  text: string,
  onClick: () => unknown,
  more: { disabled?: boolean; class?: string } = {},
): View {
  return (
    <button type="button" class={['ss-button', more.class]} disabled={more.disabled} onClick={onClick}>
      {text}
    </button>
  );
}

/** An alarm and a warning differ in shape too. */
export function mark(severity: string | null | undefined): View | false {
  const title = severity === 'alarm' ? say('Alarm', 'Авария') : say('Warning', 'Предупреждение');
  const isAbnormal = severity === 'alarm' || severity === 'warning';
  return (
    isAbnormal && <i class="ss-mark" data-severity={severity} role="img" aria-label={title} title={title} />
  );
}
