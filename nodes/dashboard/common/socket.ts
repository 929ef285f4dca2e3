import { reconnectForEver } from './reconnect';
import { inject, onMounted, onUnmounted } from './vue';

type Listener = (event: string, ...values: never[]) => void;

/** What we use of Dashboard's Socket.IO client. */
export interface Socket {
  readonly connected: boolean;
  readonly io: { reconnection(): boolean };
  connect(): void;
  listeners(event: 'disconnect'): (() => void)[];
  emit(event: 'widget-send', widgetId: string, msg: object): void;
  on(event: 'connect' | 'disconnect', listener: () => void): void;
  off(event: 'disconnect', listener: () => void): void;
  onAny(listener: Listener): void;
  offAny(listener: Listener): void;
}

/** Listens to all events, because Dashboard removes every listener of a widget's own event when it draws the widget anew. */
export function useSocket(onEvent: Listener, onDisconnect: () => void = () => undefined): Socket {
  const socket = inject('$socket') as Socket;
  reconnectForEver(socket);
  onMounted(() => {
    socket.onAny(onEvent);
    socket.on('disconnect', onDisconnect);
  });
  onUnmounted(() => {
    socket.offAny(onEvent);
    socket.off('disconnect', onDisconnect);
  });
  return socket;
}
