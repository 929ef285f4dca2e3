// Registers by number, for what a newer firmware adds.
import type { Call, DeviceFunction, Guard } from '../device/command-set';
import type { Model } from '../device/model';
import type { UnitAccess } from '../device/unit-access';
import { MAX_READ_REGISTERS, MAX_WRITE_REGISTERS, TABLES } from '../modbus/tables';
import type { Span } from '../registers/place';
import { overlaps } from '../registers/read-plan';
import { badInput, SubstationError } from '../support/errors';
import { hex, quote } from '../support/format';
import { en, label, type Label } from '../support/label';
import { Properties } from '../support/properties';
import { valueAt } from '../support/tree';
import { readInteger } from '../support/typed-values';
import { halfwayError, mayHaveActed } from './progress';
import { send, type Write } from './register-writes';

const WORDS = 0x10000;

const REASONS: Readonly<Partial<Record<Guard['kind'], Label>>> = {
  secret: label(
    'holds a password. Use "login" or "changePassword"',
    'содержит пароль. Используйте "login" или "changePassword"',
  ),
  action: label(
    'starts an action. Use its own command',
    'запускает действие. Используйте предназначенную для него команду',
  ),
  output: label('may move a relay. Use "control"', 'может переключить реле. Используйте "control"'),
  clearedByRead: label(
    'clears the stored pulses when a read starts there. Start at another',
    'сбрасывает накопленные импульсы, если чтение начинается с него. Начните с другого',
  ),
};

/** The manuals print hexadecimal without a prefix, so 0102 could be either. */
function readWord(value: unknown): number | undefined {
  const text = typeof value === 'string' ? value.trim() : '';
  if (/^0x[\da-f]{1,4}$/i.test(text)) return Number(text);
  return /^0\d/.test(text) ? undefined : readInteger(value, 0, WORDS - 1);
}

function spanOf(payload: unknown, space: Span['space'], count: number): Span {
  const given = valueAt(payload, ['address']);
  const address = readWord(given);
  if (address !== undefined && address + count <= WORDS) return { space, address, count };
  const allowed = en`a number from 0 to ${WORDS - count}, or hexadecimal text such as "0x0102"`
    .ru`число от 0 до ${WORDS - count} или шестнадцатеричный текст, например "0x0102"`;
  throw badInput(
    en`"address" is ${quote(given)}. Set it to ${allowed}.`
      .ru`"address" равно ${quote(given)}. Нужно: ${allowed}.`,
  );
}

function refuse(guard: Guard | undefined, span: Span): void {
  if (!guard) return;
  const address = hex(Math.max(guard.address, span.address), 4);
  throw new SubstationError(
    'NOT_ALLOWED',
    en`Register 0x${address} ${REASONS[guard.kind] ?? ''}.`
      .ru`Регистр 0x${address} ${REASONS[guard.kind] ?? ''}.`,
  );
}

function prepareRead({ commands }: Model, payload: unknown): Call {
  const given = Properties.ofArguments(payload);
  const table = given.choice('table', TABLES, 'holding');
  const span = spanOf(payload, table, given.integer('count', { min: 1, max: MAX_READ_REGISTERS }, 1));
  const forbids = (guard: Guard): boolean =>
    guard.kind === 'clearedByRead'
      ? guard.address === span.address
      : guard.kind === 'secret' && overlaps(guard, span);
  refuse(commands.guards.find(forbids), span);
  const { address, count } = span;
  return {
    needsModel: true,
    run: async (access) => ({ table, address, values: await access.read(table, address, count) }),
  };
}

export interface RawWrite extends Call {
  readonly requests: readonly Write[];
}

export const isRawWrite = (call: Call): call is RawWrite => 'requests' in call;

function prepareWrite({ commands, settings }: Model, payload: unknown): RawWrite {
  Properties.ofArguments(payload).choice('table', ['holding'], 'holding');
  const given = valueAt(payload, ['values']);
  const items: unknown[] = Array.isArray(given) ? given : [given];
  const values = items
    .slice(0, MAX_WRITE_REGISTERS)
    .map(readWord)
    .filter((word) => word !== undefined);
  const span = spanOf(payload, 'holding', Math.max(values.length, 1));
  const touched = commands.guards.filter((guard) => guard.kind !== 'clearedByRead' && overlaps(guard, span));
  refuse(
    touched.find(({ kind }) => kind !== 'link'),
    span,
  );
  if (values.length === 0 || values.length !== items.length) {
    const allowed = en`a list of 1 to ${MAX_WRITE_REGISTERS} numbers from 0 to ${WORDS - 1}`
      .ru`список из 1–${MAX_WRITE_REGISTERS} чисел от 0 до ${WORDS - 1}`;
    throw badInput(en`"values" must be ${allowed}.`.ru`В "values" нужен ${allowed}.`);
  }
  const { address } = span;
  const isMultiple =
    settings.writeStyle === 'multiple' || (settings.writeStyle === 'mixed' && values.length > 1);
  const writes = isMultiple
    ? [{ address, words: values, isMultiple }]
    : values.map((word, index) => ({ address: address + index, words: [word], isMultiple }));
  return {
    detail: { address, values },
    requests: writes,
    mayDisconnect: touched.length > 0,
    run: (access) => sendAll(access, writes),
  };
}

async function sendAll(access: UnitAccess, writes: readonly Write[]): Promise<void> {
  const names = (from: number, to?: number): string[] =>
    writes
      .slice(from, to)
      .flatMap(({ address, words }) => words.map((_, index) => `0x${hex(address + index, 4)}`));
  for (const [index, write] of writes.entries()) {
    await send(access, write).catch((error: unknown) => {
      const unsent = index + Number(mayHaveActed(error));
      throw halfwayError(error, {
        written: names(0, index),
        uncertain: names(index, unsent),
        notWritten: names(unsent),
      });
    });
  }
}

export function rawFunctions(model: Model): Record<string, DeviceFunction> {
  return {
    readRegisters: { prepare: (payload) => prepareRead(model, payload) },
    writeRegisters: {
      writes: label('Write registers', 'Запись регистров'),
      prepare: (payload) => prepareWrite(model, payload),
    },
  };
}
