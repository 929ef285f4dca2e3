const { join } = require('node:path');
const { bin } = require('../../../package.json');
const { Program } = require('./processes');

/** The `substation-simulator` command of the package in that folder. `tell` types a line and gives the answer. */
async function startSimulator(packageFolder, args) {
  const simulator = new Program(join(packageFolder, bin['substation-simulator']), args);
  [, simulator.port] = await simulator.printed(/Serving .*?(?::(\d+)| baud)\n/);
  simulator.tell = (line) => {
    const before = simulator.output.length;
    simulator.child.stdin.write(`${line}\n`);
    return simulator.until(() => simulator.output.slice(before).match(/.+(?=\n)/)?.[0]);
  };
  return simulator;
}

module.exports = { startSimulator };
