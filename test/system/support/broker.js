const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Program, temporaryFolder } = require('./processes');

/** A Mosquitto with its defaults. It keeps nothing on disk, so a restart loses every session and retained message. */
async function startBroker(port) {
  const config = join(temporaryFolder(), 'mosquitto.conf');
  writeFileSync(config, `listener ${port} 127.0.0.1\nallow_anonymous true\n`);
  const broker = new Program('mosquitto', ['-c', config], { env: { PATH: `${process.env.PATH}:/usr/sbin` } });
  await broker.printed(/running/);
  return broker;
}

module.exports = { startBroker };
