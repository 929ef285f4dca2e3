import type { LiveValues } from '../../admin/views';
import { button, element, smallButton } from '../common/dom';
import { failure, note, showMessage } from '../common/notices';
import { mayUseLines } from '../common/server';
import { keepAsking, onShownOrHidden, Task } from '../common/task';
import { t } from '../common/text';
import { ageText, isOld } from './age';
import { routeOf, type UnitRef } from './unit-ref';

/** Milliseconds between readings that nobody asked for. A device that keeps changing must not fill its line. */
const LEAST_PAUSE = 3000;

interface Subject<Result> {
  /** Under the unit's route. */
  readonly path: string;
  readonly body?: object;
  /** Brings `content` up to date. */
  readonly show: (result: Result) => void;
}

/**
 * A pane for what is read from a device on request. It says how old the reading is, and reads again when it
 * comes back into view and when the server knows of a change.
 */
export class ReadingPane<Result> {
  readonly view = element('div', 'substation-pane');
  readonly toolbar = element('div', 'substation-toolbar').appendTo(this.view);
  readonly #stamp = element('span', 'substation-grow');
  readonly #stampRow = element('div', 'substation-stamp').append(this.#stamp).appendTo(this.view);
  readonly #message = element('div');
  /** It is hidden while there is no reading. */
  readonly content = element('div', 'substation-reading').hide();
  readonly scroller = element('div', 'substation-result')
    .append(this.#message, this.content)
    .appendTo(this.view);
  readonly #task = new Task(this.view);
  readonly #unit: UnitRef;
  readonly #askForRevision: () => void;
  #subject: Subject<Result> | undefined;
  #whenRead: ((result: Result) => void) | undefined;
  #readAt: number | undefined;
  #endedAt = 0;
  #revision: string | undefined;
  #isOutdated = false;

  constructor(unit: UnitRef, follows: keyof LiveValues['revisions']) {
    this.#unit = unit;
    const again = button('refresh', t('reading.again'), () => this.refresh());
    this.#stampRow.append(smallButton(again).prop('disabled', !mayUseLines()));
    this.#askForRevision = keepAsking(
      this.view,
      routeOf(unit),
      ({ revisions, error }: LiveValues) => this.#follow(revisions[follows], error !== undefined),
      () => this.#follow('', true),
    );
    const timer = setInterval(() => this.#showAge(), 1000);
    this.view.on('remove', () => clearInterval(timer));
    onShownOrHidden(this.view, (isShown) => {
      if (isShown && !this.#task.isRunning) this.refresh();
    });
  }

  read(subject: Subject<Result>): void {
    this.#subject = subject;
    this.#whenRead = this.#readAt = undefined;
    this.content.hide();
    this.refresh();
  }

  /** @param whenRead gets the new reading, so that what is saved is never an old one */
  refresh(whenRead?: (result: Result) => void): void {
    if (!this.#subject) return;
    if (!mayUseLines()) {
      showMessage(this.#message, note(t('reading.forbidden'), 'lock'));
      return;
    }
    const { path, body = {}, show } = this.#subject;
    this.#whenRead = whenRead ?? this.#whenRead;
    // Only what changes from now on makes this reading old.
    [this.#isOutdated, this.#revision] = [false, undefined];
    this.#askForRevision();
    this.#message.empty();
    const end = (readAt: number | undefined): void => {
      [this.#readAt, this.#endedAt, this.#whenRead] = [readAt, Date.now(), undefined];
      this.content.toggle(readAt !== undefined);
      this.#showAge();
    };
    this.#task.ask<Result>(
      routeOf(this.#unit, path),
      { body },
      (result) => {
        show(result);
        this.#whenRead?.(result);
        end(Date.now());
      },
      (error) => {
        showMessage(this.#message, failure(error));
        end(undefined);
      },
    );
    this.#showAge();
  }

  #follow(revision: string, isFailing: boolean): void {
    const seen = `${revision} ${isFailing}`;
    if (seen !== (this.#revision ?? seen)) this.#isOutdated = true;
    this.#revision = seen;
    const mayRead = !isFailing && !this.#task.isRunning && Date.now() - this.#endedAt > LEAST_PAUSE;
    if (this.#isOutdated && mayRead) this.refresh();
    else this.#showAge();
  }

  #showAge(): void {
    const { isRunning } = this.#task;
    const age = this.#readAt === undefined ? undefined : Date.now() - this.#readAt;
    const isDoubtful = age !== undefined && (this.#isOutdated || isOld(age));
    const stamp =
      age === undefined ? '' : t(isDoubtful ? 'reading.old' : 'reading.age', { age: ageText(age) });
    this.#stamp.text(isRunning ? t('test.waiting') : stamp);
    this.#stampRow.toggleClass('substation-doubtful', isDoubtful && !isRunning);
    this.content.toggleClass('substation-old', isDoubtful || isRunning).attr('aria-busy', String(isRunning));
  }
}
