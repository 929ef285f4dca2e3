import { addressesOf } from '../../commands/register-writes';
import { alarmBase, CHANNELS, inputBase } from '../../devices/alfalog/channel-settings';
import { commands, LOAD_FILE, LOGIN, NEW_PASSWORD, SAVE_FILE } from '../../devices/alfalog/commands';
import { settings, witnesses } from '../../devices/alfalog/settings';
import { channels, state } from '../../devices/alfalog/state';
import { fieldsOf } from '../../registers/description';
import { bytesOfWords, type RegisterImage } from '../../registers/image';
import type { SimulatedDevice } from '../simulated-device';
import { presetsFor } from './alfalog-presets';
import { adopt, presetSettings, storeClock, storeSettings } from './settings-store';
import { refuseUnless, serveCoils, serveMultipleWrite, serveSingleWrite, type Store } from './write-server';

const FILE_COUNT = 6;
const BLOCK_LENGTH = 50;
const ALL_REGISTERS = addressesOf(fieldsOf(settings));

/** The settings, the clock, the coils and the actions of a simulated Альфалог. */
export class AlfalogRemote {
  readonly #device: SimulatedDevice;
  readonly #files: RegisterImage[];
  #password = '0000';
  #isLoggedIn = false;

  constructor(device: SimulatedDevice) {
    this.#device = device;
    const { image, handlers } = device;
    presetSettings(device, presetsFor(device));
    this.#files = new Array<RegisterImage>(FILE_COUNT).fill(image.copy());
    device.settingWritten.listen(({ address }) => this.#show(address));

    // It has no paper to feed or to print on.
    const coils = new Map<number, (isOn: boolean) => void>(
      Object.values(commands.targets).map(({ address }) => [address, () => undefined]),
    );
    coils.set(commands.targets.recording.address, (isOn) => state.recording.encode(isOn, image));
    const store: Store = (address, words) => {
      if (!this.#act(address, words) && !storeClock(device, commands.clock.written, address, words)) {
        if (addressesOf(fieldsOf(settings.user)).includes(address)) this.#requireAdministrator();
        storeSettings(device, address, words);
      }
    };
    handlers
      .set(0x05, serveCoils(coils))
      .set(0x06, serveSingleWrite(store))
      .set(0x10, serveMultipleWrite(store));
  }

  /** False if the address is no action's. */
  #act(address: number, words: readonly number[]): boolean {
    const [number = 0] = words;
    const copies = [inputBase, alarmBase].find((base) =>
      CHANNELS.some((_, index) => base(index) === address),
    );
    const text = bytesOfWords(words).toString();
    if (copies) {
      refuseUnless(number <= CHANNELS.length);
      if (number > 0) this.#copyBlock(copies(number - 1), address);
    } else if (address === LOAD_FILE || address === SAVE_FILE) {
      refuseUnless(number <= FILE_COUNT);
      this.#requireAdministrator();
      if (number > 0) this.#useFile(number - 1, address === SAVE_FILE);
    } else if (address === LOGIN) {
      this.#isLoggedIn = text === this.#password;
      refuseUnless(this.#isLoggedIn);
    } else if (address === NEW_PASSWORD) {
      this.#requireAdministrator();
      refuseUnless(/^\d{4}$/.test(text));
      this.#password = text;
    } else {
      return false;
    }
    return true;
  }

  #requireAdministrator(): void {
    refuseUnless(this.#isLoggedIn || !settings.user.loginRequired.decode(this.#device.image));
  }

  #copyBlock(from: number, to: number): void {
    const copy = this.#device.image.copy();
    const addresses = ALL_REGISTERS.filter((address) => address > to && address < to + BLOCK_LENGTH);
    for (const address of addresses)
      copy.store('holding', address, [copy.word('holding', address - to + from) ?? 0]);
    adopt(this.#device, copy, addresses, 'network');
  }

  #useFile(index: number, isSaving: boolean): void {
    const { image } = this.#device;
    if (isSaving) this.#files[index] = image.copy();
    const file = this.#files[index] ?? image;
    adopt(this.#device, file, ALL_REGISTERS, 'network');
    // The byte order may have been switched since it was saved.
    for (const { field } of witnesses) field.encode(field.decode(file) ?? 0, image);
  }

  /** The input registers repeat a channel's name, unit and point. */
  #show(address: number): void {
    const { image } = this.#device;
    const key = CHANNELS[Math.floor(address / BLOCK_LENGTH)];
    if (!key) return;
    const [own, shown] = [settings.channels[key], channels[key]];
    const value = shown.value.decode(image) ?? 0;
    const hasValue = ['ok', 'invalid'].includes(shown.status.decode(image) ?? '');
    shown.name.encode(own.name.decode(image) ?? '', image);
    shown.unit.encode(own.unit.decode(image) ?? '', image);
    shown.point.encode(own.decimalPoint.decode(image) ?? 0, image);
    if (hasValue) shown.value.encode(value, image);
  }
}
