import { addressesOf } from '../../../commands/register-writes';
import { fieldsOf } from '../../../registers/description';
import { bytesOfWords, type RegisterImage } from '../../../registers/image';
import { adopt } from '../../../simulator/settings-store';
import type { SimulatedDevice } from '../../../simulator/simulated-device';
import { refuseUnless } from '../../../simulator/register-server';
import { alarmBase, CHANNELS, inputBase } from '../channel-settings';
import { LOAD_FILE, LOGIN, NEW_PASSWORD, SAVE_FILE } from '../commands';
import { settings, byteOrderSamples } from '../settings';

const FILE_COUNT = 6;
export const BLOCK_LENGTH = 50;
const ALL_REGISTERS = addressesOf(fieldsOf(settings));

/** The registers of a simulated Альфалог that do something when they are written. */
export class Actions {
  readonly #device: SimulatedDevice;
  readonly #files: RegisterImage[];
  #password = '0000';
  #isLoggedIn = false;

  constructor(device: SimulatedDevice) {
    this.#device = device;
    this.#files = new Array<RegisterImage>(FILE_COUNT).fill(device.image.copy());
  }

  /** False if the address is no action's. */
  act(address: number, words: readonly number[]): boolean {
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
      this.requireAdministrator();
      if (number > 0) this.#useFile(number - 1, address === SAVE_FILE);
    } else if (address === LOGIN) {
      this.#isLoggedIn = text === this.#password;
      refuseUnless(this.#isLoggedIn);
    } else if (address === NEW_PASSWORD) {
      this.requireAdministrator();
      refuseUnless(/^\d{4}$/.test(text));
      this.#password = text;
    } else {
      return false;
    }
    return true;
  }

  requireAdministrator(): void {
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
    for (const { field } of byteOrderSamples) field.encode(field.decode(file) ?? 0, image);
  }
}
