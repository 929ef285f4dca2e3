// What is said of modems that dial in. Each `name` is a link's: the id, the host and the port.
import { SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
import { badProperty } from '../support/properties';

export const WAITING_FOR_MODEM = label('waiting for the modem', 'ожидание модема');

export function waitingError(name: string, host: string, hasDialled: boolean): SubstationError {
  const cause = hasDialled
    ? label(
        'the modem’s connection has ended, and it has not dialled in again',
        'соединение с модемом прервано, и он ещё не подключился снова',
      )
    : label('the modem has not dialled in', 'модем ещё не подключился');
  const remedy =
    !hasDialled && /^(127\.|localhost$|::1$)/i.test(host)
      ? en`Only this computer can reach ${host}: for a modem elsewhere, set "host" to 0.0.0.0.`
          .ru`Адрес ${host} доступен только с этого компьютера: для удалённого модема задайте "host": 0.0.0.0.`
      : label(
          'Check its power, signal and SIM card, the address that it dials and the id that it sends.',
          'Проверьте его питание, сигнал и SIM-карту, адрес сервера и идентификатор в его настройках.',
        );
  return new SubstationError(
    'LINK_DOWN',
    en`No link on ${name}: ${cause}. ${remedy}`.ru`Нет соединения на ${name}: ${cause}. ${remedy}`,
    { brief: WAITING_FOR_MODEM },
  );
}

export function redialError(name: string): SubstationError {
  return new SubstationError(
    'LINK_DOWN',
    en`The modem on ${name} has dialled in again. Nothing is carried over to a new connection, so send the request again if it is still wanted.`
      .ru`Модем на ${name} подключился заново. Запросы в новое соединение не переносятся, поэтому при необходимости повторите запрос.`,
    { brief: label('the modem has redialled', 'модем переподключился') },
  );
}

export function notCarriedOverError(name: string): SubstationError {
  return new SubstationError(
    'LINK_DOWN',
    en`Dropped unsent, because the modem on ${name} has not been connected all the time since this was asked for. Send it again if it is still wanted.`
      .ru`Запрос снят без отправки, так как с момента его подачи модем на ${name} не был на связи непрерывно. Если он ещё нужен, отправьте его снова.`,
    { brief: WAITING_FOR_MODEM },
  );
}

export function rivalsError(name: string, addresses: string): SubstationError {
  return new SubstationError(
    'LINK_DOWN',
    en`No link on ${name}: modems at ${addresses} dial in by turns with this id, so none is sent anything. Give each modem its own id. Polling resumes 3 minutes after their last turn.`
      .ru`Нет соединения на ${name}: модемы с адресов ${addresses} по очереди подключаются с этим идентификатором, поэтому запросы им не отправляются. Дайте каждому модему свой идентификатор. Опрос возобновится через 3 минуты после их последней смены.`,
    { brief: label('two modems have this id', 'у двух модемов один идентификатор') },
  );
}

export function takenIdError(port: number, id: string): SubstationError {
  return badProperty(
    'modemId',
    en`Another bus on port ${port} already has the "modemId" ${id}. Give each modem its own id, and all the devices behind one modem the same bus.`
      .ru`У другой шины на порту ${port} уже задан "modemId" ${id}. Дайте каждому модему свой идентификатор, а всем устройствам за одним модемом назначьте одну шину.`,
  );
}

export function missingIdError(port: number): SubstationError {
  return badProperty(
    'modemId',
    en`"modemId" is blank, but another bus listens on port ${port} too. Give each bus the id of its modem, or a port of its own.`
      .ru`"modemId" не задан, а порт ${port} слушает и другая шина. Укажите у каждой шины идентификатор её модема или отдельный порт.`,
  );
}

export const unknownIdWarning = (port: number, id: string, address: string): Label =>
  en`A modem at ${address} has dialled in on port ${port} with the id ${id}, which no bus there has. It is sent nothing. If it is yours, set a bus’s "modemId" to that id.`
    .ru`Модем с адреса ${address} подключился к порту ${port} с идентификатором ${id}, которого нет ни у одной шины на этом порту. Запросы ему не отправляются. Если он ваш, укажите этот идентификатор в "modemId" шины.`;

export const displacedWarning = (name: string, addresses: string): Label =>
  en`Connections on ${name} keep replacing each other (from ${addresses}). Two modems may have the same id, and then the values may come from both in turn. Give each modem its own id. If there is only one, check its signal.`
    .ru`Соединения на ${name} постоянно вытесняют друг друга (адреса: ${addresses}). Возможно, у двух модемов один идентификатор, и тогда значения могут поступать от обоих по очереди. Дайте каждому модему свой идентификатор. Если модем один, проверьте его сигнал.`;
