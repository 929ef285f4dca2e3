import { addressesOf } from '../../../commands/register-writes';
import { ILLEGAL_ADDRESS } from '../../../modbus/exceptions';
import { fieldsOf } from '../../../registers/description';
import type { WritableField } from '../../../registers/field';
import type { RegisterImage } from '../../../registers/image';
import { validate } from '../../../registers/validate';
import { Refusal, refuseUnless } from '../../../simulator/register-server';
import { adopt } from '../../../simulator/settings-store';
import type { SimulatedDevice } from '../../../simulator/simulated-device';
import { hex } from '../../../support/format';
import { decodeText } from '../../../support/windows1251';
import { KEYS } from '../commands';
import { COMMIT, settings } from '../settings';
import { state } from '../state';

const REGISTERS = addressesOf(fieldsOf(settings));

interface MenuItem {
  show(): string;
  enter(text: string): void;
}

/** The menu of a simulated К-3201, and the settings that wait in it to be committed. */
export class Menu {
  readonly #device: SimulatedDevice;
  readonly #items: readonly MenuItem[];
  /** What has been entered, and does nothing until it is committed. */
  #pending: RegisterImage | undefined;
  #position = 0;

  constructor(device: SimulatedDevice) {
    this.#device = device;
    this.#items = this.#makeItems();
  }

  get #draft(): RegisterImage {
    return (this.#pending ??= this.#device.image.copy());
  }

  store(address: number, words: readonly number[]): void {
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

  press(bytes: Buffer): string {
    const { length } = this.#items;
    refuseUnless(bytes.length > 0);
    const key = KEYS[bytes.readUInt8(0)];
    if (key)
      this.#position =
        { home: 0, next: this.#position + 1, previous: this.#position + length - 1, stay: this.#position }[
          key
        ] % length;
    const item = this.#items[this.#position];
    if (!key) item?.enter(decodeText(bytes));
    return `${hex(this.#position + 1)}(${hex(length)}) ${item?.show() ?? ''}`;
  }

  #makeItems(): MenuItem[] {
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
