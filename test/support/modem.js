const { once } = require('node:events');
const { connect, createServer } = require('node:net');
const { Counterpart } = require('./counterpart');
const { eventually } = require('./wait');

const dialled = new Set();

/** A gateway that dials in. Each register of its devices holds `value`, so that a reading shows whose it is. */
class Modem extends Counterpart {
  bytesReceived = 0;
  isClosed = false;

  /** Tries until the port is open. `greeting` is text or bytes. */
  static async dial(port, greeting, { transport = 'rtu-tcp', value = 1, host = '127.0.0.1', from } = {}) {
    const modem = new Modem(transport);
    const open = () => {
      const socket = connect({ host, port, localAddress: from, noDelay: true });
      return once(socket, 'connect').then(
        () => socket,
        () => undefined,
      );
    };
    modem.socket = await eventually(open);
    modem.socket.on('data', (bytes) => (modem.bytesReceived += bytes.length));
    modem.socket.on('close', () => (modem.isClosed = true));
    modem.answer = (_unit, pdu) =>
      pdu[0] >= 5
        ? pdu.subarray(0, 5)
        : Buffer.of(pdu[0], 2 * pdu[4], ...new Array(pdu[4]).fill([0, value]).flat());
    modem.serve(modem.socket);
    if (greeting) modem.write(greeting);
    dialled.add(modem);
    return modem;
  }

  static hangUpAll() {
    for (const modem of dialled) modem.socket.destroy();
    dialled.clear();
  }

  get writes() {
    return this.requests.filter(({ pdu }) => pdu[0] >= 5);
  }
}

/** Takes a port of loopback. Gives it, and the function that frees it. */
async function takePort(wanted = 0) {
  const server = createServer();
  await once(server.listen(wanted, '127.0.0.1'), 'listening');
  return { port: server.address().port, free: () => once(server.close(), 'close') };
}

async function freePort() {
  const { port, free } = await takePort();
  await free();
  return port;
}

module.exports = { freePort, Modem, takePort };
