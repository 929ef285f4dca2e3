const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { readFileSync, writeFileSync } = require('node:fs');
const { dirname, join, relative } = require('node:path');
const ts = require('typescript');
const { installedTarball, PACKAGE, packedTarball, ROOT, userDirWithTarball } = require('./support/installed');
const { Program } = require('./support/processes');

const manifest = require('../../package.json');
const NODE_FILES = manifest['node-red'].nodes;
const installed = (file) => join(installedTarball(), 'node_modules', PACKAGE, file);
const read = (file) => readFileSync(installed(file), 'utf8');

/** Writes a program of a user of the package, and gives its path. */
function consumerFile(name, source) {
  const path = join(userDirWithTarball(), name);
  writeFileSync(path, source);
  return path;
}

describe('the tarball', () => {
  it('holds only what runs, with declarations for the library', () => {
    const allowed = [
      /^(package\.json|README(\.ru)?\.md|LICENSE)$/,
      /^docs\/.+\.(md|png)$/,
      /^dist\/src\/.+\.(js|d\.ts)$/,
      /^dist\/nodes\/.+\.(js|html|json|svg)$/,
      /^examples\/(ru\/)?[^/]+\.json$/,
      /^resources\/[^/]+\.(js|css)$/,
    ];
    const { files } = packedTarball();
    assert.deepEqual(
      files.filter((file) => !allowed.some((pattern) => pattern.test(file))),
      [],
    );
    for (const file of ['README.md', 'LICENSE', manifest.types]) assert.ok(files.includes(file), file);
  });

  it('holds no code that nothing loads, and loads only what it depends on', () => {
    const reached = new Set([manifest.main, ...Object.values(manifest.bin), ...Object.values(NODE_FILES)]);
    for (const plugin of Object.values(manifest['node-red'].plugins ?? {})) reached.add(plugin);
    const packages = new Set();
    for (const file of reached) {
      const imported = ts
        .preProcessFile(read(file), true, true)
        .importedFiles.map(({ fileName }) => fileName);
      // The entry of a child process, and a package that is loaded on first use.
      const late = read(file).matchAll(/(?:require\.resolve|\(__filename\))\('([^']+)'\)/g);
      for (const fileName of [...imported, ...[...late].map(([, name]) => name)]) {
        const path = join(dirname(installed(file)), fileName);
        if (fileName.startsWith('.')) reached.add(relative(installed(''), require.resolve(path)));
        else if (!fileName.startsWith('node:')) packages.add(fileName.split('/')[0]);
      }
    }
    // A file of types alone compiles to a module that exports nothing.
    const hasCode = (file) =>
      read(file)
        .replace(/\/\/.*|"use strict";|.*__esModule.*/g, '')
        .trim() !== '';
    const unreached = packedTarball().files.filter((file) => /^dist.*\.js$/.test(file) && !reached.has(file));
    assert.deepEqual(unreached.filter(hasCode), []);
    const declared = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
    assert.deepEqual([...packages].sort(), declared.sort());
  });

  for (const [name, head] of Object.entries({
    'required.cjs': `const { createBus, openDevice, Poller } = require('${PACKAGE}');`,
    'imported.mjs': `import { createBus, openDevice, Poller } from '${PACKAGE}';`,
  })) {
    it(`gives a core that polls without Node-RED, in ${name}`, async () => {
      const source = `${head}
        const bus = createBus({ transport: 'simulator' });
        new Poller(openDevice(bus, 'k3201'), { interval: 0 }).read().then((state) => {
          console.log(state.quality, state.inputs.di1, state.inputs.di2);
          return bus.close();
        });`;
      const program = new Program(process.execPath, [consumerFile(name, source)]);
      assert.deepEqual([await program.ended(), program.output], [0, 'good true false\n']);
    });
  }

  it('gives the same names by import as by require', () => {
    const source = `import * as core from '${PACKAGE}'; console.log(JSON.stringify(Object.keys(core)));`;
    const imported = JSON.parse(execFileSync(process.execPath, [consumerFile('names.mjs', source)]));
    assert.deepEqual(
      Object.keys(require(installed(''))).filter((name) => !imported.includes(name)),
      [],
    );
  });

  it('has declarations that a strict program compiles against, with only the types of Node.js beside them', () => {
    const source = `import { AlarmManager, createBus, openDevice, Poller, type StateOf } from '${PACKAGE}';
      export async function current(): Promise<number | null> {
        const poller = new Poller(openDevice(createBus({ transport: 'tcp', host: '127.0.0.1' }), 'rs80'));
        const alarms = new AlarmManager({ rules: [{ point: 'primary.ia', when: 'above', limit: 400 }] });
        poller.events.listen((payload) => alarms.take({ topic: 'feeder', payload }));
        const state: StateOf<'rs80'> = await poller.read();
        // @ts-expect-error: a relay has no such current
        void state.primary.iz;
        // @ts-expect-error: a value may be unknown
        void state.primary.ia.toFixed();
        return state.primary.ia;
      }`;
    const program = ts.createProgram(
      ['user.cts', 'user.mts'].map((name) => consumerFile(name, source)),
      {
        ...{ strict: true, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true, noEmit: true },
        ...{ module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, lib: ['lib.es2022.d.ts'] },
        ...{ types: ['node'], typeRoots: [join(ROOT, 'node_modules/@types')] },
      },
    );
    const complaints = ts
      .getPreEmitDiagnostics(program)
      .map(
        ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
      );
    assert.deepEqual(complaints, []);
  });
});

describe('the flow library’s scorecard', () => {
  /** The `registerType` calls in a node's inline scripts, as the library's parser looks for them. */
  function registrations(page) {
    const calls = [];
    const visit = (node) => {
      if (ts.isCallExpression(node) && node.expression.name?.text === 'registerType')
        calls.push(node.arguments);
      ts.forEachChild(node, visit);
    };
    for (const [, script] of page.matchAll(/<script type="text\/javascript">([^]*?)<\/script>/g)) {
      visit(ts.createSourceFile('page.js', script, ts.ScriptTarget.Latest));
    }
    return calls;
  }

  it('finds a licence, the keyword, both versions and at most six dependencies', () => {
    assert.equal(manifest.license, 'MIT');
    assert.match(manifest.name, /^(@[^/]+\/|node-red-contrib-)/);
    assert.ok(manifest.keywords.includes('node-red'));
    assert.deepEqual([manifest['node-red'].version, manifest.engines.node], ['>=4.0.0', '>=20']);
    assert.ok(Object.keys(manifest.dependencies).length <= 6);
  });

  for (const [type, file] of Object.entries(NODE_FILES)) {
    it(`finds the definition of ${type}, and an example with it`, () => {
      const [[name, definition], ...others] = registrations(read(file.replace(/\.js$/, '.html')));
      assert.deepEqual([ts.isStringLiteral(name) && name.text, others], [type, []]);
      const defaults = definition.properties.find(
        (property) => property.name?.text === 'defaults',
      ).initializer;
      assert.ok(![...definition.properties, ...defaults.properties].some(ts.isSpreadAssignment));
      const examples = packedTarball().files.filter((path) => path.startsWith('examples/'));
      assert.ok(examples.some((path) => JSON.parse(read(path)).some((node) => node.type === type)));
    });
  }
});
