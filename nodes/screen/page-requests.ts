// What a screen node and a log node both do with a page's request.
import { adviceOf } from '../../src/commands/reason';
import { asSubstationError } from '../../src/support/errors';
import { joinLabels, label, type Language } from '../../src/support/label';
import { valueAt } from '../../src/support/tree';
import type { Reply } from '../runtime/define-node';
import type { Message } from '../runtime/host';
import { PageSocket } from './page-socket';
import type { Failure, ScreenMessage, Ticket } from './protocol';

const NOT_SENT = label('The command was not sent.', 'Команда не отправлена.');

/** Such a message may ask, but is never taken for a device's state or event. */
export const isFromBrowser = (msg: Message): boolean => valueAt(msg.request, ['route']) !== undefined;

/** A failure goes to the page, in the operator's words. A node that refused has told Catch itself. */
export async function answerPage(
  msg: Message,
  reply: Reply,
  language: Language,
  answer: () => unknown,
): Promise<void> {
  const ticket = msg.request as Ticket;
  const { route } = ticket;
  // Not by the wire, since Dashboard may send what comes by it to every browser.
  const send = (content: Pick<ScreenMessage, 'payload' | 'failure'>): void =>
    route
      ? PageSocket.find(route.socket)?.answer(route.widget, ticket, {
          ...content,
          command: String(msg.command),
        })
      : reply(1, content);
  try {
    send({ payload: (await answer()) ?? null });
  } catch (thrown) {
    const error = asSubstationError(thrown, 'BAD_INPUT');
    const advice = adviceOf(error);
    const message = valueAt(error.cause, ['sent']) === false ? joinLabels(NOT_SENT, advice) : advice;
    const failure: Failure = {
      code: error.code,
      brief: error.brief[language],
      message: message[language].trim(),
    };
    send({ payload: null, failure });
  }
}
