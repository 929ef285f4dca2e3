import { BYTE_ORDERS, type ByteOrder } from '../registers/byte-order';
import { quote } from '../support/format';
import { en, label } from '../support/label';
import { badProperty, entriesOf, Properties, type Range } from '../support/properties';
import { flatten } from '../support/tree';
import type { Model } from './model';

export const BYTE_ORDER_CHOICES = ['auto', ...BYTE_ORDERS] as const;

const SERIAL_NUMBERS = { min: 0, max: 2 ** 32 - 1 };

/** What decides which properties a model has, and what they take. Plain data, so that a dialog can have it. */
export interface DeviceTraits {
  readonly units: Range;
  readonly hasByteOrder: boolean;
  readonly hasSerialNumber: boolean;
  /** What can show the breaker's position. */
  readonly contacts: readonly string[];
}

export function traitsOf({ units, hasByteOrder, serialNumber, breaker }: Model): DeviceTraits {
  const contacts = Object.keys(breaker?.contacts ?? {});
  return { units, hasByteOrder, hasSerialNumber: serialNumber !== undefined, contacts };
}

/** By the path of a point. */
export type Labels = Readonly<Record<string, string>>;

/** It can be read again as config. Blank means none. */
export interface CheckedDeviceConfig {
  readonly unit: number;
  readonly byteOrder: ByteOrder | 'auto';
  readonly serialNumber: number | '';
  readonly allowUnrecognised: boolean;
  readonly closedInput: string;
  readonly openInput: string;
  readonly labels: Labels;
}

/** Throws BAD_CONFIG. */
export function readDeviceConfig(model: Model | DeviceTraits, config: object): CheckedDeviceConfig {
  const { units, hasByteOrder, hasSerialNumber, contacts } = 'contacts' in model ? model : traitsOf(model);
  const properties = new Properties(config);
  const isSet = (name: string): boolean =>
    properties.optionalText(name, label('a value, or blank', 'значение или пустое поле')) !== undefined;
  const contact = (name: string): string =>
    contacts.length > 0 && isSet(name) ? properties.choice(name, contacts) : '';
  const [closedInput, openInput] = [contact('closedInput'), contact('openInput')];
  if (openInput !== '' && openInput === closedInput) {
    throw badProperty(
      'openInput',
      en`"openInput" and "closedInput" are both ${openInput}. With one contact, leave one of them blank.`
        .ru`"openInput" и "closedInput" оба равны ${openInput}. Если блок-контакт один, оставьте одно из полей пустым.`,
    );
  }
  return {
    unit: properties.integer('unit', units, 1),
    byteOrder: hasByteOrder ? properties.choice('byteOrder', BYTE_ORDER_CHOICES, 'auto') : 'ABCD',
    serialNumber:
      hasSerialNumber && isSet('serialNumber') ? properties.integer('serialNumber', SERIAL_NUMBERS) : '',
    allowUnrecognised: properties.boolean('allowUnrecognised', false),
    closedInput,
    openInput,
    labels: readLabels((config as { labels?: unknown }).labels),
  };
}

function readLabels(input: unknown): Labels {
  const given = Object.fromEntries(entriesOf('labels', input, '{ "inputs.di2": "Switchroom door" }'));
  const entries = flatten(given).map(([path, text]): [string, string] => {
    if (typeof text === 'string' || typeof text === 'number') return [path.trim(), String(text).trim()];
    throw badProperty(
      'labels',
      en`"labels" has ${quote(text)} for ${quote(path)}. Set it to a text.`
        .ru`В "labels" значение ${quote(text)} задано для ${quote(path)}. Нужен текст.`,
    );
  });
  return Object.fromEntries(entries.filter(([, text]) => text !== ''));
}
