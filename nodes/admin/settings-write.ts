// Writes the differences that a person has seen. The browser only names them, so it can send nothing else.
import type { Preview } from '../../src/commands/settings/preview';
import type { SettingsResult } from '../../src/commands/settings/write';
import { asSubstationError, SubstationError } from '../../src/support/errors';
import { randomId } from '../../src/support/ids';
import { joinLabels, label, type Label } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { valueAt } from '../../src/support/tree';
import { askNode } from '../runtime/asking';
import type { RunningDevice } from '../runtime/running';
import { findUnit, nodesOf } from './overview';
import { errorView, type Call } from './route';
import { SettingWords } from './setting-words';
import type { WriteView } from './views';

/** Milliseconds for which shown differences can be written. */
const OFFERED_FOR = 15 * 60_000;
const MOST_OFFERS = 100;

interface Offer {
  readonly writer: RunningDevice;
  readonly user: string | undefined;
  readonly payload: object;
  readonly preview: Preview;
  readonly hasDangers: boolean;
  /** Once the write has begun. Asking again gives the same outcome, and writes nothing. */
  outcome?: Promise<WriteView>;
}

const offers = new Map<string, Offer>();

/** Gives the id that `writeDifferences` takes. */
export function offerWrite(offer: Offer): string {
  const id = randomId();
  offers.set(id, offer);
  setTimeout(() => offers.delete(id), OFFERED_FOR).unref();
  for (const old of [...offers.keys()].slice(0, -MOST_OFFERS)) offers.delete(old);
  return id;
}

/** It goes on if the browser leaves: a write that stops halfway is worse. */
export function writeDifferences(call: Call): Promise<WriteView> {
  const input = Properties.ofArguments(call.input);
  const offer = offers.get(input.text('id', label('the id of shown differences', 'id показанных отличий')));
  if (!offer || offer.user !== call.user)
    throw refusal(
      label('These differences were shown too long ago.', 'Эти отличия были показаны слишком давно.'),
    );
  if (offer.outcome) return offer.outcome;
  if (!nodesOf(findUnit(call.input)).includes(offer.writer))
    throw refusal(
      label(
        'The device’s node was deployed again after these differences were shown.',
        'После того как были показаны отличия, узел устройства развернули заново.',
      ),
    );
  if (offer.hasDangers && !input.boolean('confirmed', false))
    throw refusal(label('The warnings were not confirmed.', 'Предупреждения не подтверждены.'));
  return (offer.outcome = write(offer, call));
}

async function write({ writer, user, payload, preview }: Offer, { language }: Call): Promise<WriteView> {
  const message = {
    command: 'writeSettings',
    payload,
    ...(user !== undefined && { user }),
    ...(preview.warnings.some(({ interlock }) => interlock) && { override: true }),
    ...(preview.link.length > 0 && { allowDisconnect: true }),
  };
  const paths = preview.changes.map(({ path }) => path);
  const all = (some: unknown, outcome: WriteView['outcomes'][string]): WriteView['outcomes'] =>
    Object.fromEntries((Array.isArray(some) ? (some as string[]) : []).map((path) => [path, outcome]));
  try {
    const { unverified } = (await askNode(writer.host.node, message)) as SettingsResult;
    return { outcomes: { ...all(paths, 'written'), ...all(unverified, 'unverified') } };
  } catch (thrown) {
    const error = asSubstationError(thrown, 'BAD_REPLY');
    const text = new SettingWords(writer.device.model, language).sentence(error.text);
    return {
      outcomes: {
        ...all(paths, 'notWritten'),
        ...all(valueAt(error.cause, ['written']), 'written'),
        ...all(valueAt(error.cause, ['uncertain']), 'uncertain'),
      },
      error: { ...errorView(error, language), text },
    };
  }
}

function refusal(cause: Label): SubstationError {
  const remedy = label('Nothing was written. Compare again.', 'Ничего не записано. Сравните заново.');
  return new SubstationError('NOT_ALLOWED', joinLabels(cause, remedy));
}
