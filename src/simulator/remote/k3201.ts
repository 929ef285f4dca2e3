import { addressesOf } from '../../commands/register-writes';
import { FUNCTIONS, KEYS } from '../../devices/k3201/commands';
import { es8Of } from '../../devices/k3201/es8';
import { COMMIT, settings } from '../../devices/k3201/settings';
import { filteredWord, state } from '../../devices/k3201/state';
import { ILLEGAL_ADDRESS } from '../../modbus/exceptions';
import { fieldsOf } from '../../registers/description';
import type { WritableField } from '../../registers/field';
import { bytesOfWords, type RegisterImage } from '../../registers/image';
import { validate } from '../../registers/validate';
import { hex } from '../../support/format';
import { decodeText, encodeText } from '../../support/windows1251';
import { Refusal } from '../register-server';
import type { SimulatedDevice } from '../simulated-device';
import { adopt } from './settings-store';
import { refuseUnless, serveMultipleWrite, serveSingleWrite, type Store } from './write-server';

const REGISTERS = addressesOf(fieldsOf(settings));

interface MenuItem {
  show(): string;
  enter(text: string): void;
}

/** The settings, the menu and the vendor functions of a simulated К-3201. */
export class K3201Remote {
  readonly #device: SimulatedDevice;
  readonly #menu: readonly MenuItem[];
  /** What has been entered, and does nothing until it is committed. */
  #pending: RegisterImage | undefined;
  #position = 0;
  #isHighByteFirst = false;

  constructor(device: SimulatedDevice) {
    this.#device = device;
    this.#menu = this.#makeMenu();
    const { image, handlers } = device;
    device.settingWritten.listen(() => {
      // Unit 0 is jumper S1, which holds whatever is stored.
      if (device.unit !== 0) device.unit = settings.address.decode(image) ?? device.unit;
    });
    device.switches.set('highByteFirst', (options, name) => (this.#isHighByteFirst = options.boolean(name)));

    const store: Store = (address, words) => this.#store(address, words);
    const levels = (): number => filteredWord.decode(image) ?? 0;
    handlers.set(0x06, serveSingleWrite(store)).set(0x10, serveMultipleWrite(store));
    handlers.set(FUNCTIONS.ping, (pdu) => pdu);
    handlers.set(FUNCTIONS.inputs, () => Buffer.of(FUNCTIONS.inputs, levels() & 0xff, levels() >> 8));
    handlers.set(FUNCTIONS.values, () => {
      const data = bytesOfWords(Array.from({ length: 16 }, (_, index) => es8Of((levels() >> index) & 1)));
      return Buffer.of(FUNCTIONS.values, ...(this.#isHighByteFirst ? data : data.swap16()));
    });
    handlers.set(FUNCTIONS.terminal, (pdu) =>
      Buffer.of(FUNCTIONS.terminal, ...(encodeText(this.#press(pdu.subarray(1))) ?? [])),
    );
  }

  get #draft(): RegisterImage {
    return (this.#pending ??= this.#device.image.copy());
  }

  #store(address: number, words: readonly number[]): void {
    if (address === COMMIT.address) {
      refuseUnless(words[0] === COMMIT.value);
      this.#commit();
      return;
    }
    if (!REGISTERS.includes(address + words.length - 1)) throw new Refusal(ILLEGAL_ADDRESS);
    this.#draft.store('holding', address, words);
  }

  #commit(): void {
    adopt(this.#device, this.#draft, REGISTERS, 'network');
    this.#pending = undefined;
  }

  #press(bytes: Buffer): string {
    const { length } = this.#menu;
    refuseUnless(bytes.length > 0);
    const key = KEYS[bytes.readUInt8(0)];
    if (key)
      this.#position =
        { home: 0, next: this.#position + 1, previous: this.#position + length - 1, stay: this.#position }[
          key
        ] % length;
    const item = this.#menu[this.#position];
    if (!key) item?.enter(decodeText(bytes));
    return `${hex(this.#position + 1)}(${hex(length)}) ${item?.show() ?? ''}`;
  }

  #makeMenu(): MenuItem[] {
    const shown = (): RegisterImage => this.#pending ?? this.#device.image;
    const setting = (title: string, field: WritableField, radix = 10): MenuItem => ({
      show: () => `${title}: ${Number(field.decode(shown())).toString(radix).toUpperCase()}`,
      enter: (text) => {
        const result = validate(field.shape, radix === 10 ? text : parseInt(text, radix), this.#draft);
        if ('value' in result) field.encode(result.value, this.#draft);
      },
    });
    const terminals = (): string =>
      (state.words.raw.decode(this.#device.image) ?? 0).toString(2).padStart(16, '0');
    return [
      setting('Сетевой адрес', settings.address, 16),
      setting('Скорость RS-485', settings.baudRate),
      setting('Входной фильтр', settings.filter),
      { show: () => `DI: ${terminals().replace(/(.{4})\B/g, '$1 ')}`, enter: () => undefined },
      { show: () => 'Чтение из EEPROM', enter: () => (this.#pending = undefined) },
      { show: () => 'Запись в EEPROM', enter: () => this.#commit() },
    ];
  }
}
