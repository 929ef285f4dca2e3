const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { existsSync, mkdtempSync, rmSync } = require('node:fs');
const { createServer } = require('node:net');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { eventually } = require('../../support/wait');

const running = new Set();
const folders = [];

process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** Outside the checkout, and removed when the process ends. */
function temporaryFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'substation-')));
  return folders.at(-1);
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A program that a test has started, with all that it printed. A missing program fails the test. */
class Program {
  output = '';
  #ended;
  #hasEnded = false;

  constructor(command, args, options = {}) {
    this.child = spawn(command, args, options);
    running.add(this.child);
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => (this.output += text));
    }
    this.child.on('error', (error) => (this.output += `${error.message}\n`));
    this.#ended = new Promise((resolve) => this.child.on('close', resolve)).finally(() => {
      this.#hasEnded = true;
      running.delete(this.child);
    });
  }

  /** Waits until the function gives something, and fails at once if the program ends first. */
  until(find, limit = 60_000) {
    return eventually(async () => {
      const found = await find();
      if (!found && this.#hasEnded) throw new Error(`${this.child.spawnfile} ended:\n${this.output}`);
      return found;
    }, limit);
  }

  printed(pattern, limit) {
    return this.until(() => pattern.exec(this.output), limit);
  }

  /** Gives the exit code. */
  ended() {
    return this.#ended;
  }

  stop(signal = 'SIGTERM') {
    this.child.kill(signal);
    return this.#ended;
  }
}

/** Two pseudo-terminals joined like a null-modem cable. */
async function startCable(folder = temporaryFolder()) {
  const ends = [join(folder, 'master'), join(folder, 'devices')];
  const socat = new Program(
    'socat',
    ends.map((end) => `pty,raw,echo=0,link=${end}`),
  );
  await socat.until(() => ends.every((end) => existsSync(end)));
  return { master: ends[0], devices: ends[1], stop: () => socat.stop() };
}

module.exports = { freePort, Program, startCable, temporaryFolder };
