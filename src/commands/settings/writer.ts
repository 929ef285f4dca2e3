import { isDeepStrictEqual } from 'node:util';
import type { Device } from '../../devices/device';
import type { UnitAccess } from '../../devices/unit-access';
import type { RegisterImage } from '../../registers/image';
import { hasCode, SubstationError } from '../../support/errors';
import { quote } from '../../support/format';
import { explainRefusal } from '../permissions';
import { halfwayError, mayHaveActed, type Progress } from '../progress';
import { readBack } from '../read-back';
import { send, writesFor, type Write } from '../register-writes';
import { confirmWritable } from '../write-guards';
import { catalogOf, type SettingLeaf } from './catalog';
import type { Comparison } from './compare';
import { inPhases, type Phase, type Step } from './order';
import { Uncommitted } from './uncommitted';

const fieldsIn = (leaves: readonly SettingLeaf[]): SettingLeaf['field'][] => leaves.map(({ field }) => field);

/** Carries out one comparison, and keeps count of how far it got. */
export class SettingsWriter {
  /** Confirmed by the device, which then could no longer be reached to read them back. */
  readonly unverified: string[] = [];
  readonly #device: Device;
  readonly #access: UnitAccess;
  readonly #held: RegisterImage;
  readonly #comparison: Comparison;
  readonly #uncommitted: Uncommitted;
  readonly #states = new Map<SettingLeaf, keyof Progress>();

  constructor(device: Device, access: UnitAccess, comparison: Comparison) {
    this.#device = device;
    this.#access = access;
    this.#held = comparison.held.copy();
    this.#comparison = comparison;
    this.#uncommitted = device.shared.part(Uncommitted);
    for (const leaf of comparison.changes.keys())
      this.#mark([leaf], this.#uncommitted.has(leaf) ? 'uncertain' : 'notWritten');
  }

  async run(): Promise<void> {
    const { settings } = this.#device.model;
    try {
      const phases = (): Phase[] => inPhases(this.#comparison, settings.writeStyle === 'multiple');
      const scales = phases().find(({ name }) => name === 'scales');
      if (scales) {
        await this.#carryOut(scales);
        await this.#noteWhatWasReset();
      }
      for (const phase of phases()) if (phase.name !== 'scales') await this.#carryOut(phase);
    } catch (error) {
      const progress: Progress = { written: [], uncertain: [], notWritten: [] };
      for (const [leaf, state] of this.#states) {
        progress[state].push(leaf.path);
        if (settings.commit && state === 'uncertain' && !this.#uncommitted.has(leaf))
          this.#uncommitted.set(leaf, this.#comparison.changes.get(leaf)?.from);
      }
      throw halfwayError(await explainRefusal(this.#device, settings, error), progress);
    } finally {
      this.#device.shared.writes++;
    }
  }

  async #carryOut(phase: Phase): Promise<void> {
    for (const step of phase.steps) await this.#write(step);
    await this.#commit(phase.steps.flat());
    await this.#verify(phase);
  }

  /** With a new input type or point, a device may load defaults over values that were to stay. */
  async #noteWhatWasReset(): Promise<void> {
    const { leaves, changes, target } = this.#comparison;
    await this.#load(leaves);
    for (const leaf of leaves) {
      const to = leaf.field.decode(target);
      if (changes.has(leaf) || to === null || leaf.field.role === 'readOnly') continue;
      // One that the new scale forbids had to move.
      if (isDeepStrictEqual(leaf.field.decode(this.#held), to) || leaf.field.rule?.holds(target) === false)
        continue;
      changes.set(leaf, { path: leaf.path, from: to, to, rescaled: true });
      this.#mark([leaf], 'notWritten');
    }
  }

  #load(leaves: readonly SettingLeaf[]): Promise<void> {
    return this.#access.load(catalogOf(this.#device.model).planFor(fieldsIn(leaves)), this.#held);
  }

  async #write(step: Step): Promise<void> {
    const { writeStyle, commit } = this.#device.model.settings;
    for (const write of writesFor(fieldsIn(step), writeStyle, this.#held, this.#comparison.target)) {
      await confirmWritable(this.#device, this.#access);
      await this.#send(write, step[0]?.field.fallback).catch((error: unknown) => {
        if (mayHaveActed(error)) this.#mark(step, 'uncertain');
        throw error;
      });
      // A text takes several writes.
      this.#mark(step, 'uncertain');
    }
    this.#mark(step, commit ? 'uncertain' : 'written');
  }

  async #send(write: Write, fallback: number | undefined): Promise<void> {
    try {
      await send(this.#access, write);
    } catch (error) {
      if (fallback === undefined || write.words[0] === 0 || !hasCode(error, 'DEVICE_EXCEPTION')) throw error;
      await send(this.#access, { ...write, words: [fallback] });
    }
  }

  async #commit(leaves: readonly SettingLeaf[]): Promise<void> {
    const { commit } = this.#device.model.settings;
    if (!commit) return;
    await this.#access.writeRegister(commit.address, commit.value).catch((error: unknown) => {
      if (!(error instanceof SubstationError)) throw error;
      const advice =
        'The new values are in its registers, but take effect only once this write, or "commitSettings", gets through.';
      throw new SubstationError(error.code, `${error.message} ${advice}`, {
        cause: error.cause,
        brief: error.brief,
      });
    });
    this.#uncommitted.clear();
    this.#mark(leaves, 'written');
  }

  async #verify({ name, steps }: Phase): Promise<void> {
    const { changes } = this.#comparison;
    const leaves = steps.flat();
    const found = ({ field }: SettingLeaf): unknown => field.decode(this.#held);
    const look = async (): Promise<SettingLeaf[]> => {
      await this.#load(leaves);
      return leaves.filter((leaf) => !isDeepStrictEqual(found(leaf), changes.get(leaf)?.to));
    };
    const wrong = await readBack(this.#device, look, (seen) => seen.length === 0).catch((error: unknown) => {
      if (name !== 'link') throw error;
      this.unverified.push(...leaves.map(({ path }) => path));
      return [];
    });
    if (wrong.length === 0) return;
    for (const leaf of wrong)
      this.#mark(
        [leaf],
        isDeepStrictEqual(found(leaf), changes.get(leaf)?.from) ? 'notWritten' : 'uncertain',
      );
    const findings = wrong.map(
      (leaf) => `"${leaf.path}" reads back as ${quote(found(leaf))}, not ${quote(changes.get(leaf)?.to)}`,
    );
    throw new SubstationError(
      'VERIFY_FAILED',
      `The device confirmed the write, but ${findings.join('; ')}. Check its own limits and permissions.`,
    );
  }

  #mark(leaves: readonly SettingLeaf[], state: keyof Progress): void {
    for (const leaf of leaves) this.#states.set(leaf, state);
  }
}
