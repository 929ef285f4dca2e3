import { checkButtons } from './button';
import { Link } from './link';
import { language, say } from './texts';
import { effectScope, h, onMounted, onUnmounted, onUpdated, type Render, type View } from './vue';

/** Holds the state of all widgets. Stop it before newer code takes over. */
export const TAB = effectScope(true);

/**
 * A widget that says so when it has lost Node-RED. It is set up once for the tab, since Dashboard draws it anew
 * after each deploy. So a selection, a command's outcome and the horn outlast that, and a visit to another page.
 */
export function defineWidget(name: string, setup: (link: Link) => Render): object {
  const running = new Map<string, { link: Link; render: Render }>();
  function start(widgetId: string): { link: Link; render: Render } {
    const link = new Link(widgetId);
    return { link, render: setup(link) };
  }
  return {
    props: ['widgetId'],
    setup({ widgetId }: { widgetId: string }) {
      const widget = running.get(widgetId) ?? TAB.run(() => start(widgetId));
      if (!widget) return () => null;
      running.set(widgetId, widget);
      const { link, render } = widget;
      onMounted(() => link.countView(1));
      onUnmounted(() => link.countView(-1));
      onUpdated(checkButtons);
      return () => (
        <section class={['ss', `ss-${name}`]} data-link={link.status.value} lang={language.value}>
          {link.status.value === 'lost' && lostNotice(link.heardAt.value)}
          {link.status.value === 'waiting' ? note(say('Connecting…', 'Подключение…')) : render()}
        </section>
      );
    },
  };
}

function lostNotice(heardAt: Date | undefined): View {
  const time = heardAt?.toTimeString().slice(0, 8);
  return (
    <p class="ss-lost" role="alert">
      <b>{say('No connection to Node-RED.', 'Нет связи с Node-RED.')}</b>{' '}
      {time && say(`All here is old, as of ${time}.`, `Все данные устарели, они на ${time}.`)}
    </p>
  );
}

export const note = (text: string): View => <p class="ss-note">{text}</p>;

/** An alarm and a warning differ in shape too. */
export function mark(severity: string | null | undefined): View | false {
  const title = severity === 'alarm' ? say('Alarm', 'Авария') : say('Warning', 'Предупреждение');
  const isAbnormal = severity === 'alarm' || severity === 'warning';
  return (
    isAbnormal && <i class="ss-mark" data-severity={severity} role="img" aria-label={title} title={title} />
  );
}
