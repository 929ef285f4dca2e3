import type { SubstationError } from '../support/errors';

export interface Loaded<T> {
  /** Undefined if nothing was stored, or nothing usable. */
  readonly data?: T;
  /** A STORAGE error that says why what was stored cannot be used. */
  readonly problem?: SubstationError;
  /** In place of `data`: what others have stored of such a device on other lines, newest first. */
  readonly candidates?: readonly T[];
  /** Those of them whose nodes the user has deleted. They are most often of other devices. */
  readonly discarded?: readonly T[];
}

/** Keeps one small piece of plain JSON. */
export interface Store<T> {
  /** Never rejects. */
  load(): Promise<Loaded<T>>;
  /** Resolves once it would survive a power cut. Rejects with STORAGE, and then the earlier data still stand. */
  save(data: T): Promise<void>;
  /**
   * Adds a part to what is stored, for a format with `join`. It ends as `save` does. Undefined if the whole must
   * be saved instead.
   */
  append?(part: T): Promise<void> | undefined;
}

export interface Format<T> {
  /** Raise it when an older release would misread the data. */
  readonly version: number;
  readonly isValid: (data: unknown) => data is T;
  /** Turns the data of an earlier version into today's. Undefined if they are damaged. */
  readonly migrate?: (data: unknown) => T | undefined;
  /** Makes one of what was saved and the parts that were appended, oldest first. */
  readonly join?: (parts: readonly T[]) => T;
}

/** Lasts as long as the process. */
export class MemoryStore<T> implements Store<T> {
  #json: string | undefined;

  load(): Promise<Loaded<T>> {
    return Promise.resolve(this.#json === undefined ? {} : { data: JSON.parse(this.#json) as T });
  }

  save(data: T): Promise<void> {
    this.#json = JSON.stringify(data);
    return Promise.resolve();
  }
}
