import { label, type Label } from './label';

const BRIEFS = {
  BAD_CONFIG: label('bad configuration', 'ошибка настройки'),
  BAD_INPUT: label('bad input', 'неверное сообщение'),
  LINK_DOWN: label('link down', 'нет соединения'),
  TIMEOUT: label('no reply', 'нет ответа'),
  OFFLINE: label('offline', 'нет связи'),
  DEVICE_EXCEPTION: label('refused by the device', 'отказ устройства'),
  BAD_REPLY: label('bad reply', 'искажённый ответ'),
  WRONG_DEVICE: label('wrong device', 'другое устройство'),
  NOT_ALLOWED: label('not allowed', 'запрещено'),
  NOT_SELECTED: label('not selected', 'не выбрано'),
  OUTCOME_UNKNOWN: label('outcome unknown', 'результат неизвестен'),
  VERIFY_FAILED: label('write not confirmed', 'запись не подтверждена'),
  BUSY: label('bus busy', 'шина занята'),
  CLOSED: label('closed', 'закрыто'),
  STORAGE: label('storage failed', 'ошибка хранилища'),
} as const;

export type ErrorCode = keyof typeof BRIEFS;
export const ERROR_CODES = Object.keys(BRIEFS) as readonly ErrorCode[];

export interface ErrorDetails {
  /** Plain data for programs. Node-RED's Catch keeps it and drops other fields. */
  cause?: unknown;
  /** The cause in a few words, for a status line. Default: one for the code. */
  brief?: Label;
}

/** The only kind of error that the core throws on purpose. Its message names the cause and the remedy. */
export class SubstationError extends Error {
  override readonly name: string = 'SubstationError';
  readonly code: ErrorCode;
  readonly brief: Label;

  constructor(code: ErrorCode, message: string, { cause, brief }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.brief = brief ?? BRIEFS[code];
  }
}

export function hasCode(error: unknown, ...codes: readonly ErrorCode[]): error is SubstationError {
  return error instanceof SubstationError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Gives an error from elsewhere one of our codes. */
export function asSubstationError(error: unknown, code: ErrorCode): SubstationError {
  return error instanceof SubstationError ? error : new SubstationError(code, messageOf(error));
}

export function closedError(): SubstationError {
  return new SubstationError(
    'CLOSED',
    'Closed before the request was answered. Send it again if it is needed.',
  );
}
