import type { Socket } from './socket';
import { say } from './texts';

/** Milliseconds. */
const RETRY_PERIOD = 2000;

/**
 * Dashboard tries to reconnect for five minutes and then leaves the page, which stops the horn. Its listener
 * gives way to one that tries for ever. That lasts for the whole tab, so a page without our widgets gets a notice.
 */
export function reconnectForEver(socket: Socket & { reconnectsForEver?: true }): void {
  if (socket.reconnectsForEver || socket.io.reconnection()) return;
  socket.reconnectsForEver = true;
  // Dashboard adds it right after it has made the socket.
  const [dashboards] = socket.listeners('disconnect');
  if (dashboards) socket.off('disconnect', dashboards);

  const notice = Object.assign(document.createElement('p'), { className: 'ss-offline', role: 'alert' });
  let timer = 0;
  socket.on('disconnect', () => {
    notice.textContent = say(
      'No connection to Node-RED. All here is old.',
      'Нет связи с Node-RED. Все данные устарели.',
    );
    document.body.append(notice);
    clearInterval(timer);
    timer = window.setInterval(() => socket.connect(), RETRY_PERIOD);
    socket.connect();
  });
  socket.on('connect', () => {
    clearInterval(timer);
    notice.remove();
  });
}
