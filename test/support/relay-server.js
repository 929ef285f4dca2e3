const { once } = require('node:events');
const { createServer } = require('node:net');
const { withCrc } = require('./bytes');

const REQUEST_LENGTH = 8;

/** Serves reads of a literal device as RTU over TCP on loopback. Gives a bus node for it, and `close`. */
async function serveRelay(relay) {
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket.on('error', () => undefined));
    socket.on('readable', () => {
      for (
        let frame = socket.read(REQUEST_LENGTH);
        frame?.length === REQUEST_LENGTH;
        frame = socket.read(REQUEST_LENGTH)
      ) {
        const reply = relay.answer(frame.subarray(1, -2));
        if (reply) socket.write(withCrc(Buffer.of(frame[0], ...reply)));
      }
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const endpoint = { transport: 'rtu-tcp', host: '127.0.0.1', port: server.address().port };
  return {
    bus: {
      id: 'bus',
      type: 'substation-bus',
      ...endpoint,
      baudRate: 115_200,
      timeout: 10_000,
      timezone: 'Europe/Kyiv',
    },
    close() {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

module.exports = { serveRelay };
