// The demo's buttons. `msg.topic` names the simulator node that a command is for.
import type { ScreenMessage } from '../screen/protocol';
import { button } from './common/button';
import { useSocket } from './common/socket';
import { language, say } from './common/texts';
import { h, type Render } from './common/vue';

const troubles = (): [text: string, topic: string, command: string, payload?: object][] => [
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

export default {
  props: ['widgetId'],
  setup({ widgetId }: { widgetId: string }): Render {
    const socket = useSocket(
      (_event, msg?: ScreenMessage) => (language.value = msg?.beat?.language ?? language.value),
    );
    return () => (
      <section class="ss ss-head" style="margin: 0">
        <small class="ss-push">{say('Simulate', 'Имитация')}</small>
        {troubles().map(([text, topic, command, payload]) =>
          button(
            text,
            () => socket.connected && socket.emit('widget-send', widgetId, { topic, command, payload }),
          ),
        )}
      </section>
    );
  },
};
