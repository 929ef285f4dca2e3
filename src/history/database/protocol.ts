// What Node-RED and the process that serves a database tell each other.
import type { ErrorCode } from '../../support/errors';
import type { Label } from '../../support/label';

export interface Call {
  readonly method: string;
  readonly args: readonly unknown[];
}

/** Each of these ends the process, so that what it holds in memory never differs from the file. */
export interface Failure {
  readonly kind: 'binding' | 'damaged' | 'newer' | 'full' | 'other';
  /** SQLite's or the system's words. For `newer`, the file's version. */
  readonly detail: string;
}

export type Answer =
  | { readonly result: unknown }
  | { readonly refusal: { readonly code: ErrorCode; readonly text: Label; readonly brief: Label } }
  | { readonly failure: Failure };

/** For what only the service can see, such as a wrong checksum. */
export class FileFailure extends Error {
  readonly kind: Failure['kind'];

  constructor(kind: Failure['kind'], detail: string) {
    super(detail);
    this.kind = kind;
  }
}
