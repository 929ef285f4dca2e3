import { GATEWAY_NO_PATH } from '../modbus/exceptions';
import type { Miss } from '../modbus/framer';
import { SubstationError } from '../support/errors';
import { hex } from '../support/format';
import { en, joinLabels, label, type Label } from '../support/label';
import type { Transport } from './config';

/** The status text and the advice for each kind of failed request. */
export const MISSES: Readonly<Record<Miss['kind'], { brief: Label; advice: Label }>> = {
  silence: {
    brief: label('no reply', 'нет ответа'),
    advice: label(
      'The line stayed silent. Check the device’s power, its address and speed, and the A and B wires.',
      'На линии тишина. Проверьте питание устройства, его адрес и скорость, провода A и B.',
    ),
  },
  garbage: {
    brief: label('garbage: speed or parity?', 'мусор: скорость или чётность?'),
    advice: label(
      'The received bytes are not a valid frame. Check the speed, the parity and the stop bits, and whether A and B are swapped.',
      'Пришли байты, не образующие кадра. Проверьте скорость, чётность, стоп-биты и не перепутаны ли A и B.',
    ),
  },
  badCrc: {
    brief: label('damaged reply', 'ответ повреждён'),
    advice: label(
      'The reply started correctly but failed its CRC. Look for two devices on this address, for noise, or for a missing terminator.',
      'Начало ответа верное, но CRC не сходится. Проверьте, нет ли двух устройств с этим адресом и помех, установлен ли терминатор.',
    ),
  },
  cutShort: {
    brief: label('reply cut short', 'ответ оборван'),
    advice: label(
      'The reply stopped halfway. Raise the timeout, or check the adapter and the wiring.',
      'Ответ оборвался. Увеличьте тайм-аут или проверьте адаптер и проводку.',
    ),
  },
  mismatch: {
    brief: label('reply does not fit', 'ответ не на тот запрос'),
    advice: label(
      'The reply is complete, but does not fit the request. Raise the timeout, and make sure that no other master is on the line.',
      'Пришёл целый ответ, не соответствующий запросу. Увеличьте тайм-аут и убедитесь, что на линии нет другого ведущего.',
    ),
  },
  otherUnit: {
    brief: label('somebody else’s reply', 'чужой ответ'),
    advice: label(
      'The reply was meant for another request or unit. Make sure that no other master is on the line.',
      'Ответ предназначен другому запросу или устройству. Убедитесь, что на линии нет другого ведущего.',
    ),
  },
};

const OTHER_TRANSPORT: Partial<Record<Transport, Label>> = {
  tcp: label(
    'If the gateway passes RTU frames on as they are, set "transport" to rtu-tcp.',
    'Если шлюз передаёт кадры RTU как есть, задайте "transport": rtu-tcp.',
  ),
  'rtu-tcp': label(
    'If the gateway or device speaks Modbus TCP, set "transport" to tcp.',
    'Если шлюз или устройство работает по Modbus TCP, задайте "transport": tcp.',
  ),
};

export function otherTransportAdvice(transport: Transport): Label | undefined {
  const remedy = OTHER_TRANSPORT[transport];
  return (
    remedy &&
    en`Nothing has answered on this link yet. ${remedy}`
      .ru`По этому соединению ещё никто не отвечал. ${remedy}`
  );
}

export function withAdvice(error: SubstationError, advice: Label | undefined): SubstationError {
  return advice ? new SubstationError(error.code, joinLabels(error.text, advice), error) : error;
}

/** @param firstAdvice what is likelier than the usual causes */
export function missError({ kind, wrongIds }: Miss, waited: number, firstAdvice?: Label): SubstationError {
  const { brief } = MISSES[kind];
  const advice = [wrongIds ?? firstAdvice ?? [], MISSES[kind].advice].flat();
  const summary =
    kind === 'silence'
      ? en`No reply in ${Math.round(waited)} ms.`.ru`Нет ответа за ${Math.round(waited)} мс.`
      : label('Bad reply.', 'Искажённый ответ.');
  return new SubstationError(kind === 'silence' ? 'TIMEOUT' : 'BAD_REPLY', joinLabels(summary, ...advice), {
    brief,
    cause: { miss: kind },
  });
}

export function gatewayError(exception: number): SubstationError {
  const cause =
    exception === GATEWAY_NO_PATH
      ? label('has no path to this unit', 'не имеет пути к этому устройству')
      : label('got no reply from this unit', 'не получил ответа от этого устройства');
  return new SubstationError(
    'OFFLINE',
    en`The gateway ${cause} (exception ${hex(exception)}). Check the device’s power and address, and the gateway’s serial side.`
      .ru`Шлюз ${cause} (исключение ${hex(exception)}). Проверьте питание и адрес устройства и последовательный порт шлюза.`,
    { brief: label('no reply behind the gateway', 'нет ответа за шлюзом'), cause: { exception } },
  );
}

export function offlineError(last: SubstationError | undefined): SubstationError {
  const finding = label(
    'Offline, and tried again every few seconds.',
    'Нет связи; попытки повторяются каждые несколько секунд.',
  );
  return new SubstationError('OFFLINE', last ? joinLabels(finding, last.text) : finding, {
    brief: last?.brief,
  });
}

export function outcomeUnknownError(cause: SubstationError): SubstationError {
  return new SubstationError(
    'OUTCOME_UNKNOWN',
    en`The write was sent once and not confirmed (${cause.brief}), so it may or may not have acted. Look at the device’s state before sending it again.`
      .ru`Запись отправлена один раз и не подтверждена (${cause.brief}), поэтому неизвестно, выполнена ли она. Прежде чем повторять, проверьте состояние устройства.`,
    { cause: { code: cause.code } },
  );
}

export function tooLateError(isLinkUp: boolean): SubstationError {
  const [code, cause] = isLinkUp
    ? (['BUSY', label('the line was not free', 'линия не освободилась')] as const)
    : (['LINK_DOWN', label('the link was not up', 'соединение не установилось')] as const);
  return new SubstationError(
    code,
    en`Dropped unsent, because ${cause} in time. Send it again if it is still wanted.`
      .ru`Запрос снят без отправки, так как ${cause} вовремя. Если он ещё нужен, отправьте его снова.`,
  );
}

export function floodError(limit: number): SubstationError {
  return new SubstationError(
    'BUSY',
    en`${limit} requests are already waiting on this bus. Send inputs more slowly.`
      .ru`На этой шине уже ждут ${limit} запросов. Отправляйте сообщения реже.`,
  );
}
