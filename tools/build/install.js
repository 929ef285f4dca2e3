const { execSync } = require('node:child_process');
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');

/**
 * Installs the locked dependencies if one that package.json names is absent or of another version.
 * @param {string} root
 */
function installWhatIsMissing(root) {
  /** @param {string} file */
  const readJson = (file) => JSON.parse(readFileSync(join(root, file), 'utf8'));
  const { dependencies, devDependencies } = readJson('package.json');
  const locked = readJson('package-lock.json').packages;
  /** @param {string} name */
  const isInstalled = (name) => {
    const manifest = `node_modules/${name}/package.json`;
    return (
      existsSync(join(root, manifest)) &&
      readJson(manifest).version === locked[`node_modules/${name}`]?.version
    );
  };
  if (Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) return;

  console.error('Installing dependencies…');
  // Without scripts, or npm would run `prepare`, which is this build. No dependency needs its own.
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --no-dry-run --no-global', {
    cwd: root,
    stdio: ['ignore', process.stderr, 'inherit'],
  });
}

module.exports = { installWhatIsMissing };
