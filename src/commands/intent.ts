// Detects messages that carry a command, but ask for a trial run or are meant for another device.
import type { Device } from '../device/device';
import { badInput, type SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en, label } from '../support/label';
import { valueAt } from '../support/tree';
import { isRecord, readBoolean, readNumber } from '../support/typed-values';
import { readArguments } from './json-input';

// Keys and words are compared in lower case, with nothing but their letters.
const TRIAL_KEY = /dryrun|^dry$/;
/** These have other uses too, so only a plain yes counts. */
const LIKELY_TRIAL_KEY =
  /^(is)?(trial|test|simulate|preview|whatif|noop|тест|проба)(run|mode|only)?$|^(check|compare|validate)only$/;
const TRIAL_WORD = /^dryrun(true|yes|on)?$/;
const LONGEST_TRIAL_WORD = 20;
const UNIT_KEY = /^(modbus)?(units?|slave)(id|address|number)?$/;
const DEVICE_KEY = /^device(id|name)?$/;
/** A number that stands by itself, unlike the one in "m3". */
const NUMBER_IN_TEXT = /(?<![\p{L}\d])\d/u;

const lettersOf = (text: string): string => text.toLowerCase().replace(/\P{L}/gu, '');
const isAbsent = (value: unknown): boolean => (value ?? '') === '';

interface Member {
  readonly path: string;
  readonly key: string;
  readonly value: unknown;
  readonly depth: number;
}

/** A command as it came. */
export interface Request {
  readonly command: string;
  readonly payload: unknown;
  /** The message's other properties. */
  readonly message: object;
  /** The payload was written for this command, so nothing in it is a leftover of what triggered it. */
  readonly hasArguments: boolean;
}

/**
 * Throws BAD_INPUT for a trial, and for a message that names another unit or device.
 * @param names what else the user calls this device
 */
export function checkIntent(device: Device, names: readonly unknown[], request: Request): void {
  const { command, hasArguments } = request;
  const inPayload = membersOf('payload', request.payload, 0);
  const inMessage = membersOf('msg', dataOf(request.message), 0);
  refuseIfTrial(command, [...inMessage, ...inPayload]);

  const isOther = (isStrict: boolean) => (member: Member) =>
    (isStrict || member.depth === 1) && namesAnother(device, names, member, isStrict);
  const other = inMessage.find(isOther(false)) ?? inPayload.find(isOther(hasArguments));
  if (!other) return;
  throw badInput(
    en`${quote(other.path)} names another unit or device. This node acts only on its own, unit ${device.unit}. Send the message to the other one’s node, or remove that property.`
      .ru`В ${quote(other.path)} указан другой адрес или другое устройство. Этот узел работает только со своим, с адресом ${device.unit}. Отправьте сообщение узлу того устройства или уберите это свойство.`,
    { cause: { property: other.path } },
  );
}

/** The same for a command that is for no device, and so can only be a trial. */
export function refuseTrial(command: string, message: { payload: unknown }): void {
  refuseIfTrial(command, [
    ...membersOf('msg', dataOf(message), 0),
    ...membersOf('payload', message.payload, 0),
  ]);
}

function refuseIfTrial(command: string, members: readonly Member[]): void {
  const trial = members.find(isTrial);
  if (trial) throw trialError(command, trial.path);
}

export function trialError(command: string, path: string): SubstationError {
  const remedy =
    command === 'writeSettings'
      ? label(
          'so nothing was written. Use "compareSettings" to compare, or remove it to write',
          'поэтому ничего не записано. Для сравнения используйте "compareSettings", а для записи уберите это свойство',
        )
      : en`but "${command}" has no dry run. Remove it to act`
          .ru`но у команды "${command}" его нет. Чтобы выполнить её, уберите это свойство`;
  return badInput(
    en`${quote(path)} asks for a trial, ${remedy}.`.ru`${quote(path)} запрашивает пробный запуск, ${remedy}.`,
    { cause: { property: path } },
  );
}

/** Of an HTTP request, only what its sender wrote. */
function dataOf(message: object): object {
  const { query, params } = (message as { req?: Record<string, unknown> | null }).req ?? {};
  return { ...message, payload: undefined, res: undefined, req: { query, params } };
}

/** The value and all that is in it, also inside JSON text. Instances, such as sockets, are not entered. */
function membersOf(path: string, value: unknown, depth: number): Member[] {
  const members: Member[] = [{ path, key: '', value, depth }];
  const seen = new Set<unknown>();
  for (const above of members) {
    const inner = parsed(above.value);
    if (seen.has(inner) || !(isData(inner) || (above.depth === 0 && isRecord(inner)))) continue;
    seen.add(inner);
    for (const [key, member] of Object.entries(inner as object))
      members.push({
        path: `${above.path}.${key}`,
        key: lettersOf(key),
        value: member,
        depth: above.depth + 1,
      });
  }
  return members;
}

function isData(value: unknown): boolean {
  if (!isRecord(value)) return Array.isArray(value);
  // A Function node's objects have an Object.prototype of their own.
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function parsed(value: unknown): unknown {
  try {
    return readArguments(value);
  } catch {
    return value;
  }
}

function isTrial({ key, value }: Member): boolean {
  if (TRIAL_KEY.test(key)) return readBoolean(value ?? false) !== false;
  if (LIKELY_TRIAL_KEY.test(key) && readBoolean(value) === true) return true;
  if (typeof value !== 'string' && !(value instanceof Uint8Array)) return false;
  const text = typeof value === 'string' ? value : Buffer.from(value).toString('latin1');
  const isBrokenJson = /^\s*[{[]/.test(text) && parsed(value) === value;
  if (isBrokenJson) return lettersOf(text).includes('dryrun');
  return text.length <= LONGEST_TRIAL_WORD && TRIAL_WORD.test(lettersOf(text));
}

function namesAnother(
  { model, unit }: Device,
  names: readonly unknown[],
  { key, value }: Member,
  isStrict: boolean,
): boolean {
  const isOtherUnit = (named: unknown): boolean =>
    !isAbsent(named) &&
    readNumber(named) !== unit &&
    (typeof named !== 'string' || NUMBER_IN_TEXT.test(named));
  const isOtherModel = (named: unknown): boolean => !isAbsent(named) && named !== model.id;
  if (UNIT_KEY.test(key)) return isOtherUnit(value);
  if (key === 'model') return isStrict && isOtherModel(value);
  if (!DEVICE_KEY.test(key) || isAbsent(value)) return false;
  if (isRecord(value)) {
    // Our nodes put this on all that they send. It tells where a message came from, not where it is to go.
    if (!isStrict && typeof value.simulated === 'boolean') return false;
    const named = valueAt(value, ['unit']);
    return isOtherUnit(named) || (!isAbsent(named) && isOtherModel(value.model));
  }
  if ([model.id, `${model.id}/${unit}`, ...names].includes(value) || readNumber(value) === unit) return false;
  return isStrict || (key === 'device' && readNumber(value) !== undefined) || isTopicOf(model.id, value);
}

const isTopicOf = (model: string, value: unknown): boolean =>
  typeof value === 'string' && value.startsWith(`${model}/`);
