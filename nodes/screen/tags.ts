// A page's tags. It neither removes nor replaces one that its operator has not seen.
import { readTag } from '../../src/station/diagram/received';
import { SubstationError } from '../../src/support/errors';
import { label, type Label } from '../../src/support/label';
import { isSameValue, valueAt } from '../../src/support/tree';
import { askNode } from '../runtime/asking';
import type { ShownBay } from './stations';

const refusal = (brief: Label): SubstationError => new SubstationError('NOT_ALLOWED', brief, { brief });

interface Request {
  readonly command: 'tag' | 'untag';
  readonly given: unknown;
  readonly user: string | undefined;
  readonly allowControl: boolean;
}

export function changeTag(
  shown: ShownBay | undefined,
  { command, given, user, allowControl }: Request,
): Promise<unknown> {
  if (!allowControl)
    throw refusal(label('control from this page is switched off', 'управление с этой страницы выключено'));
  const node = shown?.station.running?.node;
  if (!shown || !node)
    throw refusal(label('its station is not running here', 'его подстанция здесь не запущена'));
  const bay = shown.bay.name;
  if (!isSameValue(readTag(shown.station.state, bay), valueAt(given, ['seen']) ?? null))
    throw refusal(
      label(
        'somebody has just changed the tag, so look at it again',
        'плакат только что изменили, проверьте его ещё раз',
      ),
    );
  const payload = command === 'tag' ? { bay, text: valueAt(given, ['text']) } : { bay };
  return askNode(node, { user, command, payload });
}
