import { reconnectForEver } from './reconnect';
import { inject, onScopeDispose } from './vue';

type Event = 'connect' | 'connect_error' | 'disconnect';
type Listener = (event: string, ...values: never[]) => void;

/** What we use of Dashboard's Socket.IO client. */
export interface Socket {
  readonly connected: boolean;
  readonly io: { reconnection(): boolean };
  connect(): void;
  listeners(event: Event): (() => void)[];
  emit(event: 'widget-send', widgetId: string, msg: object): void;
  on(event: Event, listener: () => void): void;
  off(event: Event, listener: () => void): void;
  onAny(listener: Listener): void;
  offAny(listener: Listener): void;
}

/** Listens to all events, because Dashboard removes every listener of a widget's own event when it draws the widget anew. */
export function useSocket(onEvent: Listener, onDisconnect: () => void = () => undefined): Socket {
  const socket = inject('$socket') as Socket;
  reconnectForEver(socket);
  socket.onAny(onEvent);
  socket.on('disconnect', onDisconnect);
  onScopeDispose(() => {
    socket.offAny(onEvent);
    socket.off('disconnect', onDisconnect);
  });
  return socket;
}
