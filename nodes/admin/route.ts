import type { Request, Response } from 'express';
import type { NodeAPI } from 'node-red';
import { asSubstationError, badInput, type ErrorCode, type SubstationError } from '../../src/support/errors';
import { label, LANGUAGES, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { isRecord } from '../../src/support/typed-values';
import { userOf } from '../../src/support/user';
import type { AnswerLine, ErrorView } from './views';

export interface Call<Progress = never> {
  /** The parts of the path, with the query and the body of a POST. */
  readonly input: Readonly<Record<string, unknown>>;
  readonly language: Language;
  /** Who is signed in to the editor, where it has a login. */
  readonly user?: string;
  /** Aborts when the browser cancels or goes away. */
  readonly signal: AbortSignal;
  readonly progress: (progress: Progress) => void;
}

/**
 * A `read` route only returns what the server already has. A route needs `write` if it opens a port or a
 * connection, sends a frame, or reveals the server's hardware. To change a device, a user must also be
 * one who could deploy a flow that does so.
 */
const PERMISSIONS = {
  read: ['substation.read'],
  write: ['substation.write'],
  changeDevice: ['substation.write', 'flows.write'],
};
type Permission = keyof typeof PERMISSIONS;

/** Only the caller's mistakes get an HTTP error status. A failure on the line is a normal answer. */
const STATUSES: Partial<Record<ErrorCode, number>> = { BAD_INPUT: 400, BAD_CONFIG: 400 };

export function errorView({ code, brief, message, text }: SubstationError, language: Language): ErrorView {
  return { code, brief: brief[language], message, text: text[language] };
}

/** Serves `<httpAdminRoot>/substation/<path>`. The answer is lines of JSON, so that progress needs no job to keep. */
export function addRoute<Result, Progress>(
  RED: NodeAPI,
  [method, path, permission]: readonly ['get' | 'post', string, Permission],
  handle: (call: Call<Progress>) => Result | Promise<Result>,
): void {
  const guards = PERMISSIONS[permission].map((name) => RED.auth.needsPermission(name));
  RED.httpAdmin[method](`/substation/${path}`, ...guards, (request: Request, response: Response) => {
    void answer(request, response, handle);
  });
}

async function answer<Result, Progress>(
  request: Request,
  response: Response,
  handle: (call: Call<Progress>) => Result | Promise<Result>,
): Promise<void> {
  const leaving = new AbortController();
  response.on('close', () => leaving.abort());
  if (request.socket.destroyed) return;
  // The last header asks a proxy not to buffer the progress lines.
  response.set({
    'Content-Type': 'application/x-ndjson; charset=utf-8',
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
    'X-Accel-Buffering': 'no',
  });
  const write = (line: AnswerLine<Result, Progress>): void => {
    if (!leaving.signal.aborted) response.write(`${JSON.stringify(line)}\n`);
  };

  let language: Language = 'en-US';
  try {
    const input = inputOf(request);
    language = Properties.ofArguments(input).choice('language', LANGUAGES, language);
    const progress = (step: Progress): void => write({ progress: step });
    write({
      result: await handle({ input, language, user: userOf(request), signal: leaving.signal, progress }),
    });
  } catch (thrown) {
    const error = asSubstationError(thrown, 'BAD_REPLY');
    if (!response.headersSent) response.status(STATUSES[error.code] ?? 200);
    write({ error: errorView(error, language) });
  }
  response.end();
}

function inputOf(request: Request): Record<string, unknown> {
  if (request.method !== 'POST') return { ...request.query, ...request.params };
  // A page on another site can post a form here, but not JSON.
  const body: unknown = request.is('application/json') ? request.body : undefined;
  if (isRecord(body)) return { ...request.query, ...body, ...request.params };
  throw badInput(
    label(
      'The body must be a JSON object, sent as application/json.',
      'Тело запроса должно быть объектом JSON с типом application/json.',
    ),
  );
}
