import { isDeepStrictEqual } from 'node:util';
import type { Device } from '../../device/device';
import type { UnitAccess } from '../../device/unit-access';
import type { RegisterImage } from '../../registers/image';
import { amended, hasCode, SubstationError } from '../../support/errors';
import { quote } from '../../support/format';
import { en, label, listOf } from '../../support/label';
import { explainRefusal } from '../permissions';
import { halfwayError, mayHaveActed, type WriteProgress } from '../progress';
import { MAY_BE_CACHED, readBack } from '../read-back';
import { addressesDiffering, send, writesFor, type Write } from '../register-writes';
import { noteShown, noteWrite, Uncommitted } from './pending-writes';
import { confirmWritable } from '../write-guards';
import { dependsOn, isWriteOnly, quotePaths, type SettingLeaf } from './catalog';
import type { Comparison } from './compare';
import { inPhases, type Phase } from './order';
import { loadFields } from './read';
import type { Rescales } from './rescales';
import { fieldsIn, type Step } from './safe-order';

/** Carries out one comparison, and keeps count of how far it got. */
export class SettingsWriter {
  /** Confirmed by the device, which then could no longer be reached to read them back. */
  readonly unverified: string[] = [];
  readonly #device: Device;
  readonly #access: UnitAccess;
  readonly #held: RegisterImage;
  readonly #comparison: Comparison;
  readonly #uncommitted: Uncommitted;
  readonly #rescales: Rescales;
  readonly #states = new Map<SettingLeaf, keyof WriteProgress>();

  constructor(device: Device, access: UnitAccess, comparison: Comparison, rescales: Rescales) {
    this.#device = device;
    this.#access = access;
    this.#held = comparison.held.copy();
    this.#comparison = comparison;
    this.#rescales = rescales;
    this.#uncommitted = device.shared.part(Uncommitted);
    for (const leaf of comparison.changes.keys())
      this.#mark([leaf], this.#uncommitted.has(leaf) ? 'uncertain' : 'notWritten');
  }

  /** @param doubted settings that are first rewritten with the value they show, to start from known values */
  async run(doubted: readonly SettingLeaf[]): Promise<void> {
    const { model, shared } = this.#device;
    const plan = (): Phase[] => inPhases(model, this.#comparison, this.#held);
    let phases = plan();
    try {
      for (const leaf of doubted) await this.#rewrite(leaf);
      const [first] = phases;
      if (first?.name === 'scales') {
        await this.#noteRescales(first);
        await this.#carryOut(first);
        await this.#noteWhatWasReset();
        await this.#noteRescales(first);
        phases = plan().filter(({ name }) => name !== 'scales');
      }
      for (const phase of phases) await this.#carryOut(phase);
      await this.#rescales.clear();
    } catch (error) {
      const progress: WriteProgress = { written: [], uncertain: [], notWritten: [] };
      for (const [leaf, state] of this.#states) {
        progress[state].push(leaf.path);
        if (model.settings.commit && state === 'uncertain' && !this.#uncommitted.has(leaf))
          this.#uncommitted.set(leaf, this.#comparison.changes.get(leaf)?.from);
      }
      const explained = await explainRefusal(this.#device, model.settings, error);
      throw halfwayError(this.#withWhatIsOwed(explained), progress);
    } finally {
      shared.writes++;
    }
  }

  async #carryOut(phase: Phase): Promise<void> {
    for (const step of phase.steps) await this.#write(step);
    await this.#commit(phase.steps.flatMap(({ leaves }) => leaves));
    await this.#verify(phase);
  }

  async #rewrite(leaf: SettingLeaf): Promise<void> {
    const { forced, target } = this.#comparison;
    // Its own step sends the very same.
    if (forced.has(leaf) && addressesDiffering([leaf.field], this.#held, target).length === 0) return;
    leaf.field.commandsBeside?.clear(this.#held);
    await this.#write({ leaves: [leaf], values: this.#held, isInterim: true }, this.#device.newImage());
  }

  async #noteRescales({ steps }: Phase): Promise<void> {
    const { leaves, held, target } = this.#comparison;
    const scales = steps.flatMap(fieldsIn);
    for (const leaf of leaves) {
      const { field } = leaf;
      const value = field.decode(target);
      const mayStay = value !== null && !isWriteOnly(leaf) && field.rule?.holds(target) !== false;
      if (mayStay && scales.some((scale) => dependsOn(field, scale)))
        this.#rescales.note(leaf, value, held, this.#held);
    }
    await this.#rescales.save();
  }

  #withWhatIsOwed(error: unknown): unknown {
    const { changes } = this.#comparison;
    const isScaleUntouched = ({ field }: SettingLeaf): boolean => {
      const scales = [...this.#states].filter(([scale]) => dependsOn(field, scale.field));
      return scales.length > 0 && scales.every(([, state]) => state === 'notWritten');
    };
    const owed = this.#rescales.leaves.filter(
      (leaf) => changes.has(leaf) && this.#states.get(leaf) !== 'written' && !isScaleUntouched(leaf),
    );
    if (owed.length === 0) return error;
    const values = Object.fromEntries(owed.map((leaf) => [leaf.path, changes.get(leaf)?.to]));
    return amended(
      error,
      en`On the new scale, the old digits of ${quotePaths(owed)} mean something else. Send the same message again to write the rest: ${JSON.stringify(values)}.`
        .ru`В новом масштабе старые цифры ${quotePaths(owed)} означают другое. Отправьте то же сообщение снова; осталось записать ${JSON.stringify(values)}.`,
    );
  }

  /** After a change of input type or decimal point, a device may reset other settings to their defaults. */
  async #noteWhatWasReset(): Promise<void> {
    const { leaves, changes, target } = this.#comparison;
    await this.#load(leaves);
    for (const leaf of leaves) {
      const to = leaf.field.decode(target);
      if (changes.has(leaf) || to === null || leaf.field.role === 'readOnly' || isWriteOnly(leaf)) continue;
      // Skip a setting that is unchanged, or whose old value the new scale forbids.
      if (isDeepStrictEqual(leaf.field.decode(this.#held), to) || leaf.field.rule?.holds(target) === false)
        continue;
      changes.set(leaf, { path: leaf.path, from: to, to, rescaled: true });
      this.#mark([leaf], 'notWritten');
    }
  }

  #load(leaves: readonly SettingLeaf[]): Promise<void> {
    return loadFields(this.#device.model, this.#access, fieldsIn({ leaves }), this.#held);
  }

  async #write(step: Step, held = this.#held): Promise<void> {
    const { writeStyle, commit } = this.#device.model.settings;
    const { leaves, values, isInterim } = step;
    const forced = fieldsIn({ leaves: leaves.filter((leaf) => this.#comparison.forced.has(leaf)) });
    for (const write of writesFor(fieldsIn(step), writeStyle, held, values, forced)) {
      await confirmWritable(this.#device, this.#access);
      const markAsSent = (): void => {
        if (!leaves.some(isWriteOnly)) noteWrite(this.#device, write);
        this.#mark(leaves, 'uncertain');
      };
      await this.#send(write, leaves[0]?.field.fallback).catch((error: unknown) => {
        if (mayHaveActed(error)) markAsSent();
        throw error;
      });
      // A text takes several writes.
      markAsSent();
    }
    this.#mark(leaves, commit || isInterim ? 'uncertain' : 'written');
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
      throw amended(
        error,
        label(
          'The new values are in its registers, but take effect only once this write, or "commitSettings", gets through.',
          'Новые значения уже в регистрах, но вступят в силу, только когда пройдёт эта запись или "commitSettings".',
        ),
      );
    });
    this.#uncommitted.clear();
    this.#mark(leaves, 'written');
  }

  async #verify({ name, steps }: Phase): Promise<void> {
    const wanted = new Map(
      steps.flatMap(({ leaves, values }) => leaves.map((leaf) => [leaf, leaf.field.decode(values)])),
    );
    const leaves = [...wanted.keys()].filter((leaf) => !isWriteOnly(leaf));
    if (leaves.length === 0) return;
    const found = ({ field }: SettingLeaf): unknown => field.decode(this.#held);
    const look = async (): Promise<SettingLeaf[]> => {
      await this.#load(leaves);
      return leaves.filter((leaf) => !isDeepStrictEqual(found(leaf), wanted.get(leaf)));
    };
    const wrong = await readBack(this.#device, look, (seen) => seen.length === 0).catch(
      (error: unknown): SettingLeaf[] => {
        if (name !== 'link') throw error;
        this.unverified.push(...leaves.map(({ path }) => path));
        return [];
      },
    );
    noteShown(this.#device, fieldsIn({ leaves: leaves.filter((leaf) => !wrong.includes(leaf)) }));
    if (wrong.length === 0) return;
    // The device confirmed the write, so the old value may come from a gateway's cache.
    this.#mark(wrong, 'uncertain');
    const findings = wrong.map(
      (leaf) =>
        en`"${leaf.path}" reads back as ${quote(found(leaf))}, not ${quote(wanted.get(leaf))}`
          .ru`"${leaf.path}" читается как ${quote(found(leaf))}, а не ${quote(wanted.get(leaf))}`,
    );
    throw new SubstationError(
      'VERIFY_FAILED',
      en`The device confirmed the write, but ${listOf(findings, '; ')}. Check its own limits and permissions. ${MAY_BE_CACHED}`
        .ru`Устройство подтвердило запись, но ${listOf(findings, '; ')}. Проверьте его собственные пределы и разрешения. ${MAY_BE_CACHED}`,
    );
  }

  #mark(leaves: readonly SettingLeaf[], state: keyof WriteProgress): void {
    for (const leaf of leaves) this.#states.set(leaf, state);
  }
}
