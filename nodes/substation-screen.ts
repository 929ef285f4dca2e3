import type { NodeAPI } from 'node-red';
import { isAboutReach, recognise } from '../src/live/message';
import { Picture } from '../src/live/picture';
import { systemClock } from '../src/support/clock';
import { asSubstationError, SubstationError } from '../src/support/errors';
import { label } from '../src/support/label';
import { Properties } from '../src/support/properties';
import { Throttle } from '../src/support/throttle';
import { mapValues, valueAt } from '../src/support/tree';
import { defineNode, type Handler, type Start } from './runtime/define-node';
import type { Message } from './runtime/host';
import { surroundingsOf } from './runtime/identities';
import { onPoll } from './runtime/polls';
import { answersOf, QUESTIONS, type Answer } from './screen/answers';
import { readScreenConfig } from './screen/config';
import { BEAT_PERIOD, type Beat } from './screen/protocol';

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
    { brief },
  );
}

export = (RED: NodeAPI): void => {
  const start: Start = (host, onClose) => {
    const config = readScreenConfig(host.config);
    const { language } = config;
    host.topic = 'screen';
    const picture = new Picture(surroundingsOf(RED, host.node), () => ({}));
    onClose(onPoll(RED, host.node, (poll) => picture.takePoll(poll)));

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
      const message = recognise(msg);
      if (message?.kind === 'state') {
        picture.takeState(message);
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
        const user = msg.user ?? valueAt(msg, ['_client', 'user']);
        try {
          if (!QUESTIONS.includes(command)) refuseIfLate(valueAt(msg.request, ['stamp']));
          const signature = user === undefined ? {} : { user };
          reply(1, { payload: (await answer(msg.payload, { page, signature })) ?? null });
        } catch (error) {
          // The page tells the operator. The node that refused has told Catch.
          const { code, brief, text } = asSubstationError(error, 'BAD_INPUT');
          reply(1, { payload: null, failure: { code, message: text[language], brief: brief[language] } });
        }
      };
    const answers = mapValues(answersOf({ RED, host, onClose, config, picture }), answering);
    return { commands: answers, otherwise: take, alsoTakes: 'any' };
  };
  defineNode(RED, 'substation-screen', start);
};
