import { fixedReply } from '../../modbus/request';
import { badInput } from '../../support/errors';
import { quote } from '../../support/format';
import { en, label } from '../../support/label';
import { Properties } from '../../support/properties';
import { numbered, valueAt } from '../../support/tree';
import { encodeText } from '../../support/windows1251';
import { guard, type Call, type CommandSet, type DeviceFunction } from '../../device/command-set';
import type { UnitAccess } from '../../device/unit-access';
import { askForText, decodeEs8, readManufacturer } from './functions';
import { ACCUMULATORS } from './pulses';
import { COMMIT } from './settings';

export const FUNCTIONS = { ping: 0x00, inputs: 0x6e, terminal: 0x7d, values: 0x7f } as const;
export const KEYS = ['home', 'next', 'previous', 'stay'] as const;

/** The manual prints this for the exception to 6Eh, where the standard has EE. */
const MISPRINTED_EXCEPTION = 0xfe;
const MAX_ENTRY = 8;

const withoutArguments = (run: Call['run']): DeviceFunction => ({ prepare: () => ({ run }) });

async function ask(access: UnitAccess, code: number, dataLength: number, otherExceptionCode?: number) {
  const reply = { ...fixedReply([code], 1 + dataLength), otherExceptionCode };
  return (await access.send({ pdu: Buffer.of(code), reply })).subarray(1);
}

const ping = withoutArguments(async (access) => {
  await ask(access, FUNCTIONS.ping, 0);
  return { alive: true };
});

const readInputs = withoutArguments(async (access) => {
  const word = (await ask(access, FUNCTIONS.inputs, 2, MISPRINTED_EXCEPTION)).readUInt16LE();
  return { inputs: numbered('di', 16, (index) => ((word >> index) & 1) === 1) };
});

const readValues = withoutArguments(async (access) => {
  const readings = decodeEs8(await ask(access, FUNCTIONS.values, 32));
  return { inputs: numbered('di', 16, (index) => readings[index]) };
});

const terminal: DeviceFunction = {
  acts: true,
  prepare(payload) {
    const key = Properties.ofArguments(payload).choice('key', KEYS, 'stay');
    const pdu = Buffer.of(FUNCTIONS.terminal, KEYS.indexOf(key));
    // Sent again, a step would skip an item.
    const isWrite = key === 'next' || key === 'previous';
    return { run: async (access) => ({ text: await askForText(access, pdu, isWrite) }) };
  },
};

const terminalEnter: DeviceFunction = {
  writes: label('Entry in the menu', 'Ввод в меню'),
  prepare(payload) {
    const given = valueAt(payload, ['text']);
    const text = typeof given === 'string' || typeof given === 'number' ? String(given) : '';
    const bytes = text.length <= MAX_ENTRY && /^\P{Cc}+$/u.test(text) ? encodeText(text) : null;
    if (!bytes) {
      const allowed = en`1 to ${MAX_ENTRY} Windows-1251 characters`
        .ru`от 1 до ${MAX_ENTRY} символов Windows-1251`;
      throw badInput(
        en`"text" is ${quote(given)}. Set it to ${allowed}.`
          .ru`"text" равно ${quote(given)}. Нужно: ${allowed}.`,
      );
    }
    const pdu = Buffer.of(FUNCTIONS.terminal, ...bytes);
    // Anybody may have moved the menu to the address, the speed or "save".
    return {
      detail: { text },
      mayDisconnect: true,
      run: async (access) => ({ text: await askForText(access, pdu, true) }),
    };
  },
};

const commitSettings: DeviceFunction = {
  writes: label('Commit the settings', 'Запись конфигурации в EEPROM'),
  prepare: () => ({
    mayDisconnect: true,
    commits: true,
    run: (access) => access.writeRegister(COMMIT.address, COMMIT.value),
  }),
};

export const commands: CommandSet = {
  functions: {
    ping,
    readInputs,
    readValues,
    readManufacturer: withoutArguments(async (access) => ({ manufacturer: await readManufacturer(access) })),
    terminal,
    terminalEnter,
    commitSettings,
  },
  refusesWith05: true,
  guards: [
    guard('link', 0x0000, 0x0001),
    guard('link', COMMIT.address),
    ...ACCUMULATORS.map((address) => guard('clearedByRead', address)),
  ],
};
