import type { Bus } from '../bus/bus';
import type { SendOptions } from '../bus/job';
import type { Routine } from '../bus/routine';
import { ignoreLastingRefusal } from '../modbus/exceptions';
import { StandardFunctions } from '../modbus/standard-functions';
import type { RegisterImage } from '../registers/image';
import type { ReadPlan } from '../registers/read-plan';
import type { ReadSplitter } from './read-splitter';
import { SharedUnit } from './shared-unit';

/** The way to one unit at one priority: standard functions, vendor functions through `send`, and read plans. */
export class UnitAccess extends StandardFunctions {
  readonly unit: number;
  readonly bus: Bus;
  readonly #options: SendOptions;
  readonly #explainWrite: ((error: unknown) => unknown) | undefined;
  readonly #splitter: ReadSplitter;

  /** @param explainWrite turns the error of a write into what it means for this model */
  constructor(bus: Bus, unit: number, options: SendOptions, explainWrite?: (error: unknown) => unknown) {
    // A command makes its access when it is given. Polls and transfers keep theirs.
    const isKept = options.turn !== undefined || options.priority === 'bulk';
    const given = isKept ? options : { givenAt: bus.linkChanges, ...options };
    super((request) => {
      const reply = bus.send(unit, request, given);
      if (!request.isWrite || !explainWrite) return reply;
      return reply.catch((error: unknown) => {
        throw explainWrite(error);
      });
    });
    this.unit = unit;
    this.#explainWrite = explainWrite;
    this.bus = bus;
    this.#options = given;
    this.#splitter = SharedUnit.of(bus, unit).splitter;
  }

  get routine(): Routine | undefined {
    return this.#options.routine;
  }

  /** The same way, for reads that the unit may well ignore. Their line time is not a poll's. */
  asSurvey(): UnitAccess {
    return this.with({ turn: undefined, isSurvey: true });
  }

  /** The same way, with these options changed. */
  with(options: Partial<SendOptions>): UnitAccess {
    return new UnitAccess(this.bus, this.unit, { ...this.#options, ...options }, this.#explainWrite);
  }

  /** Carries out a plan, and puts what it brings into the image. Unlike `read`, it splits what is too long. */
  load(plan: ReadPlan, image: Pick<RegisterImage, 'store'>): Promise<void> {
    return this.#splitter.load(plan, ({ space, address, count }) =>
      this.read(space, address, count).then((words) => image.store(space, address, words)),
    );
  }

  /** For what a state can do without: where the device refuses for good, the values become unknown. */
  async loadIfServed(plan: ReadPlan, image: RegisterImage): Promise<void> {
    for (const read of plan) {
      try {
        await this.load([read], image);
      } catch (error) {
        ignoreLastingRefusal(error);
        image.forget(read);
      }
    }
  }
}
