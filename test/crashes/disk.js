// A disk in memory, under the product's own file code. It is slow, and a power cut loses what was not synced.
const fs = require('node:fs');
const { basename, dirname } = require('node:path');
const { Readable } = require('node:stream');

const ROOT = '/in-memory';
/** A call that never ended would hold up the files of others, with which it shares a queue. */
const refuse = () => Promise.reject(new Error('The process is dead.'));
const missing = (path) => Object.assign(new Error(`no such file: ${path}`), { code: 'ENOENT' });

class Disk {
  /** By path: what reads give, and what a power cut leaves. */
  files = new Map();
  /** Called with the writer before each step that changes the disk. */
  beforeWrite = () => {};
  isStalled = false;
  #runs = [];

  constructor(random) {
    this.random = random;
  }

  /** The folder of one run of a part. All runs of the part see the same files, until they are dead. */
  folderOf(run) {
    return `${ROOT}/${this.#runs.push(run) - 1}/${run.name}`;
  }

  /** Of an append that was not synced, it keeps all, nothing or a part. */
  cutPower(name) {
    for (const [path, file] of this.files) {
      if (!path.startsWith(`${name}/`)) continue;
      const share = [0, 1, this.random()][Math.floor(3 * this.random())];
      file.synced += Math.floor(share * (file.data.length - file.synced));
      file.data = file.data.subarray(0, file.synced);
    }
  }

  /** Puts it in place of the real one, for its own paths. Returns the function that takes it out. */
  mount() {
    const calls = Object.entries(this.#calls()).map(([name, call]) => {
      const owner = name === 'createReadStream' ? fs : fs.promises;
      const real = owner[name];
      owner[name] = (path, ...rest) =>
        String(path).startsWith(ROOT) ? call(this.#locate(path), ...rest) : real(path, ...rest);
      return () => (owner[name] = real);
    });
    return () => calls.forEach((restore) => restore());
  }

  #locate(whole) {
    const [, , index, ...parts] = whole.split('/');
    return { run: this.#runs[index], path: parts.join('/') };
  }

  #calls() {
    const { files } = this;
    const fileAt = ({ path }) => {
      if (!files.has(path)) throw missing(path);
      return files.get(path);
    };
    const reading =
      (read) =>
      (place, ...rest) =>
        place.run.isDead ? refuse() : (async () => read(place, ...rest))();
    return {
      mkdir: reading(() => undefined),
      readFile: reading((place) => fileAt(place).data.toString()),
      stat: reading((place) => ({ size: fileAt(place).data.length })),
      readdir: reading(({ path }) =>
        [...files.keys()].filter((one) => dirname(one) === path).map((one) => basename(one)),
      ),
      createReadStream: (place, { start, end }) =>
        Readable.from([fileAt(place).data.subarray(start, end + 1)]),
      rm: (place) => this.#write(place, () => files.delete(place.path)),
      rename: (place, to) =>
        this.#write(place, () => {
          files.set(this.#locate(to).path, fileAt(place));
          files.delete(place.path);
        }),
      open: reading((place, mode) => {
        if (mode === 'w' || (mode === 'a' && !files.has(place.path)))
          files.set(place.path, { data: Buffer.alloc(0), synced: 0 });
        return this.#handleOf(place, fileAt(place));
      }),
    };
  }

  #handleOf(place, file) {
    const append = (text) =>
      this.#write(place, () => (file.data = Buffer.concat([file.data, Buffer.from(text)])));
    const sync = () => this.#write(place, () => (file.synced = file.data.length));
    return {
      ...{ writeFile: append, appendFile: append, sync, datasync: sync },
      stat: async () => ({ size: file.data.length }),
      read: async (_buffer, _offset, length, at) => ({ buffer: file.data.subarray(at, at + length) }),
      close: async () => {},
    };
  }

  async #write({ run }, change) {
    const delay = this.isStalled ? 1e9 : 1 + 60 * this.random() ** 2;
    await Promise.race([run.death, new Promise((resolve) => run.clock.after(delay, resolve))]);
    if (!run.isDead) this.beforeWrite(run.name);
    if (run.isDead) await refuse();
    change();
  }
}

module.exports = { Disk };
