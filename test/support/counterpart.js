const { once } = require('node:events');
const { createServer } = require('node:net');
const { SerialPort } = require('serialport');
const { withCrc } = require('./bytes');
const { LiteralDevice } = require('./literal-device');

/** Each register holds its own address plus this, so that a value shows where it came from. */
const MARK = 0x4000;
const MARKED = new LiteralDevice({
  holding: { 0: Array.from({ length: 1024 }, (_, address) => MARK + address) },
});

/**
 * The far end of a real link, written without any of the product's code.
 *
 * `answer(unit, pdu)` gives the reply's PDU, or undefined. `deliver(reply, request)` writes its frame.
 * A test replaces either.
 */
class Counterpart {
  requests = [];
  connections = 0;
  /** The most that were ever open at once. */
  mostConnections = 0;
  sockets = new Set();
  #stream;
  #server;

  constructor(transport) {
    this.transport = transport;
  }

  /** @param transport `rtu-tcp` or `tcp` */
  static async onLoopback(transport) {
    const counterpart = new Counterpart(transport);
    await counterpart.listen(0);
    return counterpart;
  }

  static async onCable({ master, devices }) {
    const counterpart = new Counterpart('serial');
    const port = new SerialPort({ path: devices, baudRate: 9600 });
    await once(port, 'open');
    counterpart.serve(port);
    counterpart.config = { transport: 'serial', path: master };
    return counterpart;
  }

  answer = (unit, pdu) => (pdu[0] >= 5 ? pdu.subarray(0, 5) : MARKED.answer(pdu));

  deliver = (reply) => reply && this.write(reply);

  write(bytes) {
    if (!this.#stream.writable) return;
    this.wroteAt = performance.now();
    this.#stream.write(bytes);
  }

  frame({ unit, frame }, pdu) {
    if (this.transport !== 'tcp') return withCrc(Buffer.concat([Buffer.of(unit), pdu]));
    return Buffer.concat([frame.subarray(0, 4), Buffer.of(0, pdu.length + 1, unit), pdu]);
  }

  /** Treats the next request that passes the test in this way, and later ones as before. */
  once(deliver, test = () => true) {
    const usual = this.deliver;
    this.deliver = (reply, request) => {
      if (!test(request)) return usual(reply, request);
      this.deliver = usual;
      return deliver(reply, request);
    };
  }

  async listen(port = this.config.port) {
    this.#server = createServer({ noDelay: true }, (socket) => {
      this.connections++;
      this.sockets.add(socket);
      this.mostConnections = Math.max(this.mostConnections, this.sockets.size);
      for (const event of ['end', 'error', 'close']) socket.on(event, () => this.sockets.delete(socket));
      this.serve(socket);
    });
    await once(this.#server.listen(port, '127.0.0.1'), 'listening');
    this.config = { transport: this.transport, host: '127.0.0.1', port: this.#server.address().port };
  }

  async close() {
    for (const socket of this.sockets) socket.destroy();
    await new Promise((resolve) => (this.#server ?? this.#stream).close(resolve));
  }

  serve(stream) {
    this.#stream = stream;
    let held = Buffer.alloc(0);
    stream.on('error', () => {});
    stream.on('data', (bytes) => {
      held = Buffer.concat([held, bytes]);
      while (held.length >= 8 && held.length >= this.#lengthOf(held)) {
        const frame = held.subarray(0, this.#lengthOf(held));
        held = held.subarray(frame.length);
        const [unit, pdu] =
          this.transport === 'tcp' ? [frame[6], frame.subarray(7)] : [frame[0], frame.subarray(1, -2)];
        const request = { unit, pdu, frame, at: performance.now(), connection: this.connections };
        this.requests.push(request);
        const reply = this.answer(unit, pdu);
        this.deliver(reply && this.frame(request, reply), request);
      }
    });
  }

  #lengthOf(bytes) {
    if (this.transport === 'tcp') return 6 + bytes.readUInt16BE(4);
    return bytes[1] === 0x10 ? 9 + bytes[6] : 8;
  }
}

module.exports = { Counterpart, MARK };
