// The demo's buttons. `msg.topic` names the simulator node that a command is for.
import type { ScreenMessage } from '../screen/protocol';
import { button } from './common/button';
import { useSocket } from './common/socket';
import { language, say } from './common/texts';
import { h, type Render } from './common/vue';

type Action = [text: string, topic: string, command: string, payload?: object];

const troubles = (): Action[] => [
  [say('Fault', 'КЗ с АПВ'), 'first', 'fault', { reclose: 'succeeds' }],
  [say('Earth fault', 'Замыкание на землю'), 'first', 'fault', { stage: 'earthFault1', reclose: 'none' }],
  [
    say('Lockout', 'Неуспешное АПВ'),
    'second',
    'fault',
    { stage: 'instantaneous1', phases: 'ABC', current: 45, reclose: 'fails' },
  ],
  [say('Relay outage', 'Обрыв связи'), 'second', 'offline'],
  [say('Relay back', 'Связь есть'), 'second', 'online'],
  [say('Hot oil', 'Перегрев масла'), 'transformer', 'fault'],
  [say('Open door', 'Открыть дверь'), 'inputs', 'fault'],
];

/** The disconnector and the earthing switch of Feeder 4, and the key, as the demo's sheet wires them. */
const earthed = (isSo: boolean): object => ({ 'inputs.di11': isSo, 'inputs.di12': isSo });
const local = (isSo: boolean): object => ({ 'inputs.di4': isSo });

const switching = (): Action[] => [
  [say('Trip Incomer 1', 'Защита ввода 1'), 'incomer', 'fault', { stage: 'external', reclose: 'none' }],
  [say('Earth Feeder 4', 'Заземлить фидер 4'), 'inputs', 'set', earthed(true)],
  [say('Remove the earth', 'Снять заземление'), 'inputs', 'set', earthed(false)],
  [say('Key to Local', 'Ключ: местное'), 'inputs', 'set', local(true)],
  [say('Key to Remote', 'Ключ: дистанционное'), 'inputs', 'set', local(false)],
];

const rowOf = (title: () => string, actions: () => Action[]): object => ({
  props: ['widgetId'],
  setup({ widgetId }: { widgetId: string }): Render {
    const socket = useSocket(
      (_event, msg?: ScreenMessage) => (language.value = msg?.beat?.language ?? language.value),
    );
    return () => (
      <section class="ss ss-head" style="margin: 0">
        <small class="ss-push">{title()}</small>
        {actions().map(([text, topic, command, payload]) =>
          button(
            text,
            () => socket.connected && socket.emit('widget-send', widgetId, { topic, command, payload }),
          ),
        )}
      </section>
    );
  },
});

export const simulate = rowOf(() => say('Simulate', 'Имитация'), troubles);
/** A widget of its own, because a flow that has only `simulate` has no station. */
export const switchgear = rowOf(() => say('In the switchroom', 'В помещении РУ'), switching);
