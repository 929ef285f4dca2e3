import { GATEWAY_NO_PATH } from '../modbus/exceptions';
import type { Miss } from '../modbus/framer';
import { SubstationError } from '../support/errors';
import { hex } from '../support/format';
import { label, type Label } from '../support/label';

/** What each way of failing means to someone at the panel. */
export const MISSES: Readonly<Record<Miss['kind'], { brief: Label; advice: string }>> = {
  silence: {
    brief: label('no reply', 'нет ответа'),
    advice: 'The line stayed silent. Check the device’s power, its address and speed, and the A and B wires.',
  },
  garbage: {
    brief: label('garbage: speed or parity?', 'мусор: скорость или чётность?'),
    advice:
      'Bytes came that form no frame. Check the speed, the parity and the stop bits, and whether A and B are swapped.',
  },
  badCrc: {
    brief: label('damaged reply', 'ответ повреждён'),
    advice:
      'The reply began right but failed its CRC. Look for two devices on this address, for noise, or for a missing terminator.',
  },
  cutShort: {
    brief: label('reply cut short', 'ответ оборван'),
    advice: 'The reply stopped halfway. Raise the timeout, or check the adapter and the wiring.',
  },
  mismatch: {
    brief: label('reply does not fit', 'ответ не на тот запрос'),
    advice:
      'A whole reply came that does not fit the request. Raise the timeout, and make sure that no other master is on the line.',
  },
  otherUnit: {
    brief: label('somebody else’s reply', 'чужой ответ'),
    advice: 'The reply was meant for another request or unit. Make sure that no other master is on the line.',
  },
};

export function missError({ kind }: Miss, waited: number): SubstationError {
  const { brief, advice } = MISSES[kind];
  const summary = kind === 'silence' ? `No reply in ${Math.round(waited)} ms.` : 'Bad reply.';
  return new SubstationError(kind === 'silence' ? 'TIMEOUT' : 'BAD_REPLY', `${summary} ${advice}`, {
    brief,
    cause: { miss: kind },
  });
}

export function gatewayError(exception: number): SubstationError {
  const cause = exception === GATEWAY_NO_PATH ? 'has no path to this unit' : 'got no reply from this unit';
  return new SubstationError(
    'OFFLINE',
    `The gateway ${cause} (exception ${hex(exception)}). Check the device’s power and address, and the gateway’s serial side.`,
    { brief: label('no reply behind the gateway', 'нет ответа за шлюзом'), cause: { exception } },
  );
}

export function offlineError(last: SubstationError | undefined): SubstationError {
  const message = `Offline, and tried again every few seconds. ${last?.message ?? ''}`;
  return new SubstationError('OFFLINE', message.trim(), { brief: last?.brief });
}

export function outcomeUnknownError(cause: SubstationError): SubstationError {
  return new SubstationError(
    'OUTCOME_UNKNOWN',
    `The write was sent once and not confirmed (${cause.brief['en-US']}), so it may or may not have acted. Look at the device’s state before sending it again.`,
    { cause: { code: cause.code } },
  );
}

export function tooLateError(isLinkUp: boolean): SubstationError {
  const [code, cause] = isLinkUp
    ? (['BUSY', 'the line was not free'] as const)
    : (['LINK_DOWN', 'the link was not up'] as const);
  return new SubstationError(
    code,
    `Dropped unsent, because ${cause} in time. Send it again if it is still wanted.`,
  );
}

export function floodError(limit: number): SubstationError {
  return new SubstationError(
    'BUSY',
    `${limit} requests are already waiting on this bus. Send inputs more slowly.`,
  );
}
