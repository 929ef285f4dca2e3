import { joinLabels, label, type Label, type Language } from './label';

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
  NOT_CONFIRMED: label('breaker did not follow', 'выключатель не переключился'),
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
  /** Of `message`. Default: en-US. */
  language?: Language;
}

/** The only kind of error that the core throws on purpose. Its message names the cause and the remedy. */
export class SubstationError extends Error {
  override readonly name: string = 'SubstationError';
  readonly code: ErrorCode;
  readonly brief: Label;
  /** The message in every language. */
  readonly text: Label;

  constructor(code: ErrorCode, text: Label, details?: ErrorDetails);
  /** @deprecated A plain string still works, but reads the same in every language. */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- apart, so that the linter finds a missing language
  constructor(code: ErrorCode, text: string, details?: ErrorDetails);
  constructor(
    code: ErrorCode,
    given: Label | string,
    { cause, brief, language = 'en-US' }: ErrorDetails = {},
  ) {
    const text = typeof given === 'string' ? label(given) : given;
    super(text[language], cause === undefined ? undefined : { cause });
    this.text = text;
    this.code = code;
    this.brief = brief ?? BRIEFS[code];
  }
}

export const badInput = (text: Label, details?: ErrorDetails): SubstationError =>
  new SubstationError('BAD_INPUT', text, details);

export function hasCode(error: unknown, ...codes: readonly ErrorCode[]): error is SubstationError {
  return error instanceof SubstationError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error from elsewhere reads the same in every language. */
export function errorText(error: unknown): Label {
  return error instanceof SubstationError ? error.text : label(messageOf(error));
}

/** Gives an error from elsewhere one of our codes. */
export function asSubstationError(error: unknown, code: ErrorCode): SubstationError {
  return error instanceof SubstationError ? error : new SubstationError(code, errorText(error));
}

/** A copy, of the same class, with a further sentence and more in its cause. One error may end many requests. */
export function amended(error: unknown, sentence: Label | undefined, facts: object = {}): unknown {
  if (!(error instanceof SubstationError)) return error;
  const cause = { ...(error.cause as object | undefined), ...facts };
  const text = sentence ? joinLabels(error.text, sentence) : error.text;
  const copy = new SubstationError(error.code, text, { cause });
  return Object.setPrototypeOf(Object.assign(copy, error, { text }), Object.getPrototypeOf(error) as object);
}

export function closedError(): SubstationError {
  return new SubstationError(
    'CLOSED',
    label(
      'Closed before the request was answered. Send it again if it is needed.',
      'Закрыто раньше, чем пришёл ответ. При необходимости отправьте запрос снова.',
    ),
  );
}
