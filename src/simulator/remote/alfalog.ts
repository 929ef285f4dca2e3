import { addressesOf } from '../../commands/register-writes';
import { alarmBase, CHANNELS, inputBase } from '../../devices/alfalog/channel-settings';
import { commands, LOAD_FILE, LOGIN, NEW_PASSWORD, SAVE_FILE } from '../../devices/alfalog/commands';
import { settings, witnesses } from '../../devices/alfalog/settings';
import { channels, state } from '../../devices/alfalog/state';
import { fieldsOf } from '../../registers/description';
import { bytesOfWords, type RegisterImage } from '../../registers/image';
import { mapValues } from '../../support/tree';
import type { SimulatedDevice } from '../simulated-device';
import { adopt, presetSettings, storeClock, storeSettings } from './settings-store';
import { refuseUnless, serveCoils, serveMultipleWrite, serveSingleWrite, type Store } from './write-server';

const THERMOMETER = {
  inputType: 'PT100',
  rangeLow: -50,
  rangeHigh: 150,
  scaleHigh: 100,
  alarm1: { type: 'high', setpoint: 95 },
};
const transmitter = (scaleHigh: number): object => ({
  inputType: '4-20mA',
  rangeLow: 4,
  rangeHigh: 20,
  scaleHigh,
});
const INPUTS = {
  ch1: THERMOMETER,
  ch2: THERMOMETER,
  ch3: THERMOMETER,
  ch4: transmitter(1),
  ch5: transmitter(300),
  ch6: transmitter(100),
};

const presetsFor = ({ image, unit }: SimulatedDevice): object => ({
  channels: mapValues(channels, (shown, key) => ({
    name: shown.name.decode(image),
    unit: shown.unit.decode(image),
    decimalPoint: shown.point.decode(image),
    recorded: true,
    gain: 1,
    twoUnit: 3,
    ...INPUTS[key],
  })),
  communication: {
    rs485: {
      address: Math.min(unit, 127),
      enabled: true,
      baudRate: 9600,
      stopBits: 2,
      replyDelay: 0.02,
      remoteWrite: true,
    },
    ethernet: {
      ipAddress: '192.168.1.2',
      subnetMask: '255.255.255.0',
      gateway: '192.168.1.1',
      remoteWrite: true,
    },
    usb: { enabled: true, remoteWrite: true },
  },
  recording: {
    channelsPerLine: 2,
    standardSpeed: 20,
    optionSpeed: 20,
    alarmSpeed: 20,
    memoPeriod: 60,
    standardPeriod: 1200,
    optionPeriod: 1200,
    zoneDotSpacing: 4,
    channelMarkSpacing: 20,
    startLine: true,
  },
  system: { name: 'KRN100 Recorder', alarmSound: 'standard', samplingPeriod: 0.125, backlight: 'standard' },
  memory: { used: 12, whenFull: 'overwrite' },
});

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
