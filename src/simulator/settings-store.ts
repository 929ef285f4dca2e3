import { addressesOf } from '../commands/register-writes';
import { catalogOf } from '../commands/settings/catalog';
import { compare, leavesConcerned } from '../commands/settings/compare';
import { readRequest } from '../commands/settings/request';
import { ILLEGAL_ADDRESS } from '../modbus/exceptions';
import type { Field } from '../registers/field';
import type { RegisterImage } from '../registers/image';
import { limitsOf, validate } from '../registers/validate';
import type { ClockField } from '../registers/wall-clock';
import { digitsOf } from '../support/time-zone';
import { flatten } from '../support/tree';
import { Refusal, refuseUnless } from './register-server';
import type { SimulatedDevice } from './simulated-device';

const FIRST_DAY = Date.UTC(2026, 0, 1, 12);

function isValid(field: Field, image: RegisterImage): boolean {
  // Text arrives two characters at a time.
  return field.shape.kind === 'text' || 'value' in validate(field.shape, field.decode(image), image);
}

/** Gives every setting a valid value: one of these, or the one that it has, or else the least. */
export function presetSettings({ model, image }: SimulatedDevice, presets: object): void {
  const given = new Map(flatten(presets));
  for (const { path, field } of catalogOf(model).leaves) {
    for (const address of addressesOf([field]))
      image.store('holding', address, [image.word('holding', address) ?? 0]);
    const { shape } = field;
    if (given.has(path)) field.encode?.(given.get(path), image);
    else if (isValid(field, image)) continue;
    else if (shape.kind === 'number') field.encode?.(limitsOf(shape, image)?.min, image);
    else if (shape.kind === 'time') field.encode?.(image.timezone.format(FIRST_DAY), image);
  }
}

/** A write over the line. Only settings can be written, and only with values that the manual allows. */
export function storeSettings(device: SimulatedDevice, address: number, words: readonly number[]): void {
  const { model, image } = device;
  const trial = withWords(image, address, words);
  const written = words.map((_, index) => address + index);
  const fields = catalogOf(model)
    .leaves.map(({ field }) => field)
    .filter((field) => field.role !== 'readOnly' && field.role !== 'gauge')
    .filter((field) => addressesOf([field]).some((own) => written.includes(own)));
  if (!written.every((one) => addressesOf(fields).includes(one))) throw new Refusal(ILLEGAL_ADDRESS);
  refuseUnless(fields.every((field) => isValid(field, trial)));
  adopt(device, trial, written, 'network');
}

/** What somebody at the device would do. Takes what `writeSettings` takes, and throws BAD_INPUT as it does. */
export function changeAtPanel(device: SimulatedDevice, payload: unknown): void {
  device.catchUp();
  const request = readRequest(device.model, payload);
  const { target, changes } = compare(leavesConcerned(device.model, request), request, device.image);
  adopt(device, target, addressesOf([...changes.keys()].map(({ field }) => field)), 'panel');
}

export function adopt(
  device: SimulatedDevice,
  from: RegisterImage,
  addresses: readonly number[],
  source: 'network' | 'panel',
): void {
  const writes = addresses.map((address) => ({ address, value: from.word('holding', address) ?? 0, source }));
  for (const { address, value } of writes) device.image.store('holding', address, [value]);
  for (const write of writes) device.settingWritten.notify(write);
}

/** Sets the clock, if the write is to the clock. */
export function storeClock(
  device: SimulatedDevice,
  clock: ClockField,
  address: number,
  words: readonly number[],
): boolean {
  const own = addressesOf([clock]);
  if (!words.every((_, index) => own.includes(address + index))) return false;
  clock.setWallTime(device.wallTimeAt(device.now), device.image);
  const wall = clock.wallTime(withWords(device.image, address, words));
  refuseUnless(wall && digitsOf(wall) !== null);
  if (wall) device.setClock(wall);
  return true;
}

function withWords(image: RegisterImage, address: number, words: readonly number[]): RegisterImage {
  const copy = image.copy();
  copy.store('holding', address, words);
  return copy;
}
