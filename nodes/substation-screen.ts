import type { NodeAPI } from 'node-red';
import { isAboutReach, recognise } from '../src/live/message';
import { Picture } from '../src/live/picture';
import { idPrefixOf } from '../src/live/point-id';
import { takeState, type Kept } from '../src/station/heard';
import { systemClock } from '../src/support/clock';
import { SubstationError } from '../src/support/errors';
import { label } from '../src/support/label';
import { Properties } from '../src/support/properties';
import { Throttle } from '../src/support/throttle';
import { mapValues } from '../src/support/tree';
import { userOf } from '../src/support/user';
import { defineNode, type Handler, type Start } from './runtime/define-node';
import type { Message } from './runtime/host';
import { surroundingsOf } from './runtime/identities';
import { membershipOf } from './runtime/membership';
import { onPoll } from './runtime/polls';
import { answersOf, QUESTIONS, type Answer, type Requester } from './screen/answers';
import { readScreenConfig } from './screen/config';
import { registerScreen } from './screen/histories';
import { answerPage, isFromBrowser } from './screen/page-requests';
import { BEAT_PERIOD, type Beat, type Ticket } from './screen/protocol';

/** Milliseconds between two beats when events flood in. */
const SHORTEST_BEAT = 250;
/** A browser keeps what it cannot send, and sends it when the network is back. Milliseconds. */
const LONGEST_WAY = 5000;

/** Steady, and not the same again after a restart. */
const stampNow = (): number => Math.round(performance.timeOrigin + performance.now());

function refuseIfLate(stamp: unknown): void {
  if (typeof stamp === 'number' && Math.abs(stampNow() - stamp) <= LONGEST_WAY) return;
  const brief = label('the command came too late', 'команда пришла слишком поздно');
  throw new SubstationError(
    'BUSY',
    label(
      'The command took too long to arrive. Nothing was sent. Try again.',
      'Команда шла слишком долго. Ничего не отправлено. Подайте её снова.',
    ),
    { brief, cause: { sent: false } },
  );
}

export = (RED: NodeAPI): void => {
  const start: Start = (host, onClose) => {
    const config = readScreenConfig(host.config);
    const { language } = config;
    host.topic = 'screen';
    const picture = new Picture<Kept>(surroundingsOf(RED, host.node), () => ({}));
    onClose(onPoll(RED, host.node, (poll) => picture.takePoll(poll)));
    const heard = (): string[] =>
      picture.devices.all().map(({ origin }) => idPrefixOf(picture.identify(origin)));
    onClose(registerScreen(host.node, heard));

    let news = stampNow();
    const beats = new Throttle(systemClock, SHORTEST_BEAT, () => {
      host.send(1, { beat: { stamp: stampNow(), news, language } satisfies Beat });
    });
    const timer = setInterval(() => beats.ask(), BEAT_PERIOD);
    onClose(() => {
      clearInterval(timer);
      beats.stop();
    });

    const take = (msg: Message): void => {
      if (isFromBrowser(msg)) return;
      const message = recognise(msg);
      if (message?.kind === 'state') {
        takeState(picture, message, msg.device, membershipOf);
        return;
      }
      if (isAboutReach(message)) picture.takeEvent(message);
      news++;
      beats.ask();
    };
    const answering =
      (answer: Answer, command: string): Handler =>
      async (msg, reply) => {
        // An alarm node's answer still carries the command that it answers.
        if (msg.request === undefined) {
          take(msg);
          return;
        }
        const page = Properties.ofArguments(msg.request).text(
          'page',
          label('the id of the page', 'id страницы'),
        );
        const { stamp, route } = msg.request as Ticket;
        const requester: Requester = {
          // With its socket and widget, so that no other browser can pass for it.
          page: [route?.socket, route?.widget, page].join(),
          user: userOf(msg),
          canSignOut: route?.canSignOut ?? false,
        };
        await answerPage(msg, reply, language, () => {
          if (!QUESTIONS.includes(command)) refuseIfLate(stamp);
          return answer(msg.payload, requester);
        });
      };
    const answers = mapValues(answersOf({ RED, host, onClose, config, picture }), answering);
    return { commands: answers, otherwise: take, alsoTakes: 'any' };
  };
  defineNode(RED, 'substation-screen', start);
};
