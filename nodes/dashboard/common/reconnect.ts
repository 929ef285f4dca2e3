import type { Socket } from './socket';
import { say } from './texts';

/** Milliseconds. */
const RETRY_PERIOD = 1000;

/**
 * Dashboard tries to reconnect for five minutes and then leaves the page, which stops the horn. It also leaves when a
 * proxy answers in Node-RED's place. Its listeners give way to ones that try for ever.
 * That lasts for the whole tab, so a page without our widgets gets a notice.
 */
export function reconnectForEver(socket: Socket & { reconnectsForEver?: true }): void {
  if (socket.reconnectsForEver || socket.io.reconnection()) return;
  socket.reconnectsForEver = true;
  for (const event of ['disconnect', 'connect_error'] as const) {
    // Dashboard adds its own right after it has made the socket.
    const [dashboards] = socket.listeners(event);
    if (dashboards) socket.off(event, dashboards);
  }

  const notice = Object.assign(document.createElement('p'), { className: 'ss-offline', role: 'alert' });
  let timer = 0;
  // Only after a try has failed. On a slow link, a second try would break off the first.
  const tryAgain = (): void => {
    clearTimeout(timer);
    timer = window.setTimeout(() => socket.connect(), RETRY_PERIOD);
  };
  socket.on('connect_error', tryAgain);
  socket.on('disconnect', () => {
    notice.textContent = say(
      'No connection to Node-RED. All here is old.',
      'Нет связи с Node-RED. Все данные устарели.',
    );
    document.body.append(notice);
    tryAgain();
  });
  socket.on('connect', () => notice.remove());
}
