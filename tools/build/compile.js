const { execFileSync } = require('node:child_process');
const { chmodSync, existsSync, readdirSync, rmSync } = require('node:fs');
const { join } = require('node:path');

/**
 * Compiles src/, nodes/ and tools/ into dist/.
 * @param {string} root
 */
function compile(root) {
  removeOrphans(root);
  execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], {
    cwd: root,
    stdio: ['ignore', process.stderr, 'inherit'],
  });
  chmodSync(join(root, 'dist/src/cli.js'), 0o755);
}

/**
 * The compiler leaves behind the output of a deleted source, which would end up in the tarball.
 * @param {string} root
 */
function removeOrphans(root) {
  const dist = join(root, 'dist');
  if (!existsSync(dist)) return;
  for (const file of readdirSync(dist, { recursive: true, encoding: 'utf8' })) {
    const source = file.replace(/\.(js|d\.ts)$/, '.ts');
    if (source !== file && !existsSync(join(root, source))) rmSync(join(dist, file));
  }
}

module.exports = { compile };
