const { once } = require('node:events');
const { connect, createServer } = require('node:net');
const { MODEL_IDS, rtuServer, serveOnSerialPort, SimulatedLine } = require('#src/index');
const { LiteralDevice } = require('../../support/literal-device');
const { startCable } = require('./processes');

/** A name that breaks whatever takes it for markup. */
const MARKUP = '<b>A&B</b>';
const STRANGER = 7;
const READS = [0x01, 0x02, 0x03, 0x04, 0x18, 0x20, 0x24, 0x41, 0x7a];

/** A line with the five models at units 1 to 5 and a stranger, that keeps every request and counts its connections. */
class Field {
  line = new SimulatedLine();
  clock = this.line.clock;
  /** By unit: devices that are not the simulator's. */
  literal = new Map([[STRANGER, new LiteralDevice({}, { strict: true })]]);
  /** Each `{ unit, pdu }`. */
  requests = [];
  connections = { open: 0, made: 0 };
  #stops = [];

  constructor() {
    MODEL_IDS.forEach((model, index) => this.line.add(model, index + 1));
  }

  get writes() {
    return this.requests.filter(({ pdu }) => !READS.includes(pdu[0]));
  }

  /** The reads that clear the К-3201's pulses. */
  get pulseReads() {
    return this.requests.filter(
      ({ unit, pdu }) => unit === 5 && pdu.length >= 3 && [0x0c, 0x0e].includes(pdu.readUInt16BE(1)),
    );
  }

  answer(unit, pdu) {
    this.requests.push({ unit, pdu });
    return this.literal.get(unit)?.answer(pdu) ?? this.line.answer(unit, pdu);
  }

  /** Gives the properties of a bus that leads here. */
  async behindGateway() {
    const sockets = new Set();
    const server = createServer({ noDelay: true }, (socket) => {
      sockets.add(socket);
      this.connections.open++;
      this.connections.made++;
      socket.on(
        'data',
        rtuServer(this)((bytes) => socket.write(bytes)),
      );
      socket.on('error', () => socket.destroy()).on('close', () => this.connections.open--);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    this.#stops.push(() => {
      for (const socket of sockets) socket.destroy();
      server.close();
    });
    return { transport: 'rtu-tcp', host: '127.0.0.1', port: server.address().port, baudRate: 115200 };
  }

  /** Plays a modem, which dials again after each break. Gives the properties of its bus. */
  dialIn(port, modemId) {
    let socket, timer;
    const dial = () => {
      socket = connect({ port, host: '127.0.0.1', noDelay: true }, () => {
        this.connections.made++;
        socket.write(`${modemId}\r\n`);
      });
      socket.on(
        'data',
        rtuServer(this)((bytes) => socket.write(bytes)),
      );
      socket.on('error', () => {}).on('close', () => (timer = setTimeout(dial, 50)));
    };
    dial();
    this.#stops.push(() => {
      clearTimeout(timer);
      socket.removeAllListeners('close').destroy();
    });
    return { transport: 'rtu-tcp', listen: true, port, modemId, baudRate: 115200 };
  }

  async onSerialPort() {
    const cable = await startCable();
    const options = { path: cable.devices, baudRate: 115200, parity: 'none', stopBits: 1 };
    const served = await serveOnSerialPort(rtuServer(this), options, () => {});
    this.#stops.push(cable.stop, () => served.close());
    return { transport: 'serial', path: cable.master, baudRate: 115200 };
  }

  async stop() {
    for (const stop of this.#stops.splice(0).reverse()) await stop();
  }
}

/** A flow of one bus and these nodes, each on it. */
function flowOf(bus, ...nodes) {
  return [
    { id: 'tab', type: 'tab', label: 'Flow' },
    { id: 'bus', type: 'substation-bus', ...bus },
    ...nodes.map((node, index) => ({
      id: node.type,
      z: 'tab',
      bus: 'bus',
      x: 200,
      y: 60 + 70 * index,
      wires: [],
      ...node,
    })),
  ];
}

module.exports = { Field, flowOf, MARKUP, STRANGER };
