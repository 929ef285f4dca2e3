const assert = require('node:assert/strict');
const { copyFileSync } = require('node:fs');
const { join } = require('node:path');
const ts = require('typescript');
const { installedTarball, ROOT } = require('./support/installed');
const { Program, temporaryFolder } = require('./support/processes');

describe('a program written against the first release', () => {
  it('compiles against the installed package, and runs', async () => {
    const source = join(installedTarball(), 'released.cts');
    copyFileSync(join(__dirname, 'released-exports/program.ts'), source);
    const compiled = ts.createProgram([source], {
      ...{ strict: true, noUncheckedIndexedAccess: true, skipLibCheck: true },
      ...{ module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, lib: ['lib.es2022.d.ts'] },
      ...{ types: ['node'], typeRoots: [join(ROOT, 'node_modules/@types')] },
    });
    const host = ts.createCompilerHost({});
    assert.equal(ts.formatDiagnostics(ts.getPreEmitDiagnostics(compiled), host), '');
    compiled.emit();
    const program = new Program(process.execPath, [source.replace(/ts$/, 'js'), temporaryFolder()]);
    assert.deepEqual([await program.ended(), program.output], [0, 'done\n']);
  });
});
