// Faults that show only in the registers, once every value has been encoded.
import { isDeepStrictEqual } from 'node:util';
import type { RegisterImage } from '../../registers/image';
import { quote } from '../../support/format';
import { en, listOf } from '../../support/label';
import { addressesDiffering, addressesOf, writesFor } from '../register-writes';
import { isWriteOnly, quotePaths, type SettingLeaf } from './catalog';
import type { SettingFault } from './request';

type Given = ReadonlyMap<SettingLeaf, unknown>;

interface Images {
  readonly held: RegisterImage;
  readonly target: RegisterImage;
  readonly changes: ReadonlyMap<SettingLeaf, unknown>;
}

/** @param given the settings that were sent, each with its value as it will read */
export function registerFaults(given: Given, images: Images): SettingFault[] {
  return [...given.keys()].flatMap((leaf) => {
    const message =
      conflictOf(leaf, given, images) ??
      unknownBitsOf(leaf, given, images) ??
      commandFaultOf(leaf, given, images) ??
      halfwayFaultOf(leaf, images);
    return message ? { path: leaf.path, message } : [];
  });
}

type Message = SettingFault['message'] | undefined;

function sharersOf({ field }: SettingLeaf, given: Given): SettingLeaf[] {
  const own = addressesOf([field]);
  return [...given.keys()].filter((leaf) => addressesOf([leaf.field]).some((one) => own.includes(one)));
}

function conflictOf(leaf: SettingLeaf, given: Given, { target }: Images): Message {
  if (isDeepStrictEqual(leaf.field.decode(target), given.get(leaf))) return undefined;
  const others = sharersOf(leaf, given).filter((other) => other !== leaf);
  if (others.length === 0) return undefined;
  return en`"${leaf.path}" and ${quotePaths(others)} give one register different values. Send only one of them.`
    .ru`"${leaf.path}" и ${quotePaths(others)} задают одному регистру разные значения. Оставьте что-то одно.`;
}

/** A write sets a whole register. Bits that can be neither read nor taken from the message would be a guess. */
function unknownBitsOf(leaf: SettingLeaf, given: Given, { held, target }: Images): Message {
  if (!isWriteOnly(leaf)) return undefined;
  const sharers = sharersOf(leaf, given);
  const unread = addressesOf([leaf.field]).filter((address) => held.word('holding', address) === undefined);
  const encodedOver = (word: number): RegisterImage => {
    const image = target.copy();
    for (const address of unread) image.store('holding', address, [word]);
    for (const sharer of sharers) sharer.field.encode?.(given.get(sharer), image);
    return image;
  };
  if (addressesDiffering([leaf.field], encodedOver(0), encodedOver(0xffff)).length === 0) return undefined;
  return en`"${leaf.path}" is a part of a register that is not read, so its other bits are unknown. Send all of its bits in one message, or write it through a row for the whole register.`
    .ru`"${leaf.path}" — часть регистра, который не читается, поэтому остальные его биты неизвестны. Передайте все его биты одним сообщением или пишите через строку для всего регистра.`;
}

function commandFaultOf(leaf: SettingLeaf, given: Given, { changes }: Images): Message {
  const missing =
    changes.has(leaf) && leaf.field.commandsBeside?.missing([...given.keys()].map(({ path }) => path));
  if (!missing || missing.length === 0) return undefined;
  const names = listOf(missing.map((name) => quote(name)));
  return en`A write of "${leaf.path}" also sets the write-only ${names} in the same register, which could be a command. Send them in one message.`
    .ru`Запись "${leaf.path}" задаёт и ${names} (только запись) в том же регистре, а это может быть командой. Передайте их одним сообщением.`;
}

/** A value that takes one register at a time is in force between the requests too. */
function halfwayFaultOf(leaf: SettingLeaf, { held, target }: Images): Message {
  const { path, field } = leaf;
  if (field.writeStyle !== 'single' || !field.rule) return undefined;
  const image = held.copy();
  const writes = writesFor([field], 'single', held, target, isWriteOnly(leaf) ? [field] : []);
  for (const { address, words } of writes.slice(0, -1)) {
    image.store('holding', address, words);
    if (field.rule.holds(image)) continue;
    return en`"${path}" is written one register at a time, by function 06. On the way to ${quote(field.decode(target))} it might not be ${field.rule.allowed}. Set it at the device.`
      .ru`"${path}" пишется по одному регистру, функцией 06. На пути к ${quote(field.decode(target))} может нарушиться условие: ${field.rule.allowed}. Задайте его на самом устройстве.`;
  }
  return undefined;
}
