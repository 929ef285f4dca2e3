import { changeOf } from './changes';
import { ANSWER_EVENT, type Answer, type Route, type ScreenMessage, type Ticket } from './protocol';

/** Characters. A long answer goes in parts, each after the last has arrived, so that alarms pass between them. */
const PART = 32_768;

/** What we use of a connection of Dashboard's Socket.IO server. */
export interface Connection {
  readonly id: string;
  readonly handshake: { readonly address: string; readonly headers: { readonly authorization?: string } };
  readonly nsp: { readonly sockets: ReadonlyMap<string, Connection> };
  emit(event: string, ...values: unknown[]): void;
}

/** One browser tab, and what it has been sent. */
export class PageSocket {
  static readonly #all = new WeakMap<Connection, PageSocket>();
  /** Dashboard's own list, which loses a connection when that ends. */
  static #connections: Connection['nsp']['sockets'] | undefined;
  hasCode = false;
  isReported = false;
  readonly #connection: Connection;
  /** By widget and command, the last answer to a question that is asked again and again. */
  readonly #last = new Map<string, { page: string; number: number; payload: unknown }>();

  static of(connection: Connection): PageSocket {
    const socket = PageSocket.#all.get(connection) ?? new PageSocket(connection);
    PageSocket.#all.set(connection, socket);
    PageSocket.#connections = connection.nsp.sockets;
    return socket;
  }

  static find(id: string): PageSocket | undefined {
    const connection = PageSocket.#connections?.get(id);
    return connection && PageSocket.of(connection);
  }

  private constructor(connection: Connection) {
    this.#connection = connection;
  }

  routeTo(widget: string): Route {
    const { id, handshake } = this.#connection;
    return { socket: id, widget, canSignOut: /^basic /i.test(handshake.headers.authorization ?? '') };
  }

  answer(widget: string, ticket: Ticket, msg: ScreenMessage): void {
    const { page, number, since } = ticket;
    const { command, payload, failure } = msg;
    if (since === undefined) {
      this.#connection.emit(`msg-input:${widget}`, { request: { page, number }, payload, failure });
      return;
    }
    const slot = `${widget} ${command}`;
    const last = this.#last.get(slot);
    const before = last?.page === page && last.number === since ? last.payload : undefined;
    if (since !== null && !failure) this.#last.set(slot, { page, number, payload });
    const answer: Answer = failure ? { failure } : { change: changeOf(before, payload) };
    this.#sendFrom(0, `${page} ${number}`, JSON.stringify(answer));
  }

  #sendFrom(start: number, id: string, text: string): void {
    // A part must not end between the two halves of a character.
    const end = start + PART + Number(/[\uD800-\uDBFF]/.test(text.charAt(start + PART - 1)));
    const askForMore = end < text.length ? [(): void => this.#sendFrom(end, id, text)] : [];
    this.#connection.emit(ANSWER_EVENT, id, text.slice(start, end), ...askForMore);
  }
}
