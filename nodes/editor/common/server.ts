import type { AnswerLine, ErrorView } from '../../admin/views';
import { language, t } from './text';

/** Milliseconds to wait for what needs no line. Old values must not stand as live ones when the network hangs. */
const MAX_WAIT = 15_000;

/** Why there is no result. */
export class ServerError extends Error implements Pick<ErrorView, 'brief' | 'message'> {
  readonly brief: string;
  /** The server may or may not have done the work. */
  isUnanswered = false;

  constructor({ brief, message, text }: Pick<ErrorView, 'brief' | 'message'> & Partial<ErrorView>) {
    super(text ?? message);
    this.brief = brief;
  }
}

export interface Request<Progress> {
  /** With a body it is a POST. */
  body?: object | Promise<object>;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Whether this user may have the server use a line. */
export const mayUseLines = (): boolean => RED.user.hasPermission('substation.write');

export const mayChangeDevices = (): boolean => mayUseLines() && RED.user.hasPermission('flows.write');

/** Calls one of our admin routes, through jQuery, to which the editor gives the root and the token. Rejects with a `ServerError`. */
export async function ask<Result, Progress = never>(
  path: string,
  request: Request<Progress> = {},
): Promise<Result> {
  const { signal, onProgress } = request;
  const body = await request.body;
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const xhr = new XMLHttpRequest();
    const takeLines = lineReader((line) => {
      const answer = JSON.parse(line) as AnswerLine<Result, Progress>;
      if ('progress' in answer) onProgress?.(answer.progress);
      else if ('result' in answer) resolve(answer.result);
      else reject(new ServerError(answer.error));
    });
    const read = (): void => {
      if (xhr.getResponseHeader('Content-Type')?.includes('ndjson')) takeLines(xhr.responseText);
    };
    xhr.addEventListener('progress', read);
    const call = $.ajax({
      url: `substation/${path}`,
      method: body ? 'POST' : 'GET',
      data: body ? JSON.stringify({ ...body, language: language() }) : { language: language() },
      contentType: 'application/json',
      dataType: 'text',
      timeout: body ? 0 : MAX_WAIT,
      xhr: () => xhr,
      complete({ status }) {
        read();
        const cause = status === 401 || status === 403 ? 'forbidden' : 'noServer';
        const error = new ServerError({ brief: t(`server.${cause}`), message: t(`server.${cause}Remedy`) });
        error.isUnanswered = cause === 'noServer';
        reject(error);
      },
    });
    signal?.addEventListener('abort', () => call.abort());
  });
}

/** Given all the text so far, it passes on each new whole line. */
function lineReader(take: (line: string) => void): (text: string) => void {
  let start = 0;
  return (text) => {
    for (let end = text.indexOf('\n', start); end >= 0; end = text.indexOf('\n', start)) {
      const line = text.slice(start, end);
      start = end + 1;
      take(line);
    }
  };
}
