import type { Model } from '../device/model';
import { isAboutReach, readMessage, type InputMessage, type LiveMessage } from '../live/message';
import type { Origin } from '../live/origin';
import { Picture, type LiveDevice, type Poll, type Surroundings } from '../live/picture';
import { placesOf, readPoint, type PointPlace, type PointValue } from '../live/point';
import { idPrefixOf, pointIdOf } from '../live/point-id';
import { selects } from '../live/point-patterns';
import { systemClock, type Clock } from '../support/clock';
import { hostTime } from '../support/time-zone';
import { readPointsConfig, type CheckedPointsConfig, type PointsConfig } from './config';

export interface FlatPoint {
  /** The site, the device's id and the point, with slashes. */
  id: string;
  /** The path in the state. */
  point: string;
  label: string;
  value: PointValue;
  unit: string | null;
  quality: 'good' | 'offline' | 'invalid';
  timestamp: string;
}

/** The chosen points of one state. */
export interface Reading {
  readonly origin: Origin;
  /** Undefined for a table, or a model that is not known here. */
  readonly model: Model | undefined;
  readonly quality: 'good' | 'offline';
  readonly timestamp: string;
  readonly points: FlatPoint[];
}

type Device = LiveDevice & LastReading;
interface LastReading {
  hasValues: boolean;
}

/** Turns states into flat points, and the loss of a site or a node into points without a value. */
export class Flattener {
  readonly config: CheckedPointsConfig;
  readonly #clock: Clock;
  readonly #picture: Picture<LastReading>;
  readonly #chosen = new WeakMap<Model, readonly PointPlace[]>();
  readonly #lost: Device[] = [];

  /** Throws BAD_CONFIG. */
  constructor(config: PointsConfig = {}, surroundings: Surroundings = {}) {
    this.config = readPointsConfig(config);
    this.#clock = surroundings.clock ?? systemClock;
    this.#picture = new Picture<LastReading>(surroundings, () => ({ hasValues: false }));
    this.#picture.lost.listen((devices) => this.#lost.push(...devices.filter(({ hasValues }) => hasValues)));
  }

  /**
   * A state gives one reading, and a site's outage one for each of its devices. Any other message of ours gives
   * none. Throws BAD_INPUT.
   */
  take(message: InputMessage): Reading[] {
    return this.read(readMessage(message));
  }

  read(message: LiveMessage): Reading[] {
    if (message.kind === 'state')
      return [this.#readingOf(this.#picture.takeState(message).device, message.time)];
    if (isAboutReach(message)) this.#picture.takeEvent(message);
    return this.#lost.splice(0).map((device) => this.#readingOf(device));
  }

  /** Gives the readings of a device node that has stopped. */
  takeStop(poll: Poll): Reading[] {
    this.#picture.takePoll({ ...poll, state: undefined });
    return this.#lost.splice(0).map((device) => this.#readingOf(device));
  }

  #readingOf(device: Device, time?: string): Reading {
    const { origin } = device;
    const condition = this.#picture.qualityOf(device);
    const isGood = (device.hasValues = condition === 'good');
    const timestamp = (condition === 'old' ? undefined : time) ?? hostTime(this.#clock.epoch());
    const prefix = idPrefixOf(origin);
    const points = this.#chosenOf(device).map((place): FlatPoint => {
      const { path, label, unit, value } = readPoint(device, place, this.config.language);
      const quality = !isGood ? 'offline' : value === null ? 'invalid' : 'good';
      const id = pointIdOf(prefix, path);
      return { id, point: path, label, value: isGood ? value : null, unit, quality, timestamp };
    });
    return { origin, model: device.model, quality: isGood ? 'good' : 'offline', timestamp, points };
  }

  #chosenOf(device: Device): readonly PointPlace[] {
    const { patterns } = this.config;
    const { model } = device;
    const chosen =
      (model && this.#chosen.get(model)) ??
      placesOf(device).filter(
        ({ keys }) => patterns.length === 0 || patterns.some((one) => selects(one, keys)),
      );
    if (model) this.#chosen.set(model, chosen);
    return chosen;
  }
}
