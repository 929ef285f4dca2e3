const { execFileSync } = require('node:child_process');
const { symlinkSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { temporaryFolder } = require('./processes');

const ROOT = join(__dirname, '../../..');
const PACKAGE = require('../../../package.json').name;

const npm = (cwd, ...args) =>
  execFileSync('npm', args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });

/** Mocha's workers take them over from its main process. Packing may build, which two must not do at once. */
const SHARED = 'SUBSTATION_TEST_TARBALL';
let { tarball, installation } = JSON.parse(process.env[SHARED] ?? '{}');

/** The path of what `npm pack` makes, and the files in it. Made once for all tests, from the present build. */
function packedTarball() {
  if (!tarball) {
    const folder = temporaryFolder();
    const [{ filename, files }] = JSON.parse(
      npm(ROOT, 'pack', '--json', '--ignore-scripts', '--pack-destination', folder),
    );
    tarball = { path: join(folder, filename), files: files.map((file) => file.path) };
  }
  return tarball;
}

/** A new folder with these installed by npm. */
function installInto(...specifiers) {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  npm(folder, 'install', '--prefer-offline', '--no-audit', '--no-fund', ...specifiers);
  return folder;
}

/** The folder into which the tarball is installed, once for all tests. */
function installedTarball() {
  return (installation ??= installInto(packedTarball().path));
}

/** A new Node-RED user folder that has the packages of that installation. */
function userDirWith(installation) {
  const folder = temporaryFolder();
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ private: true, dependencies: { [PACKAGE]: '*' } }),
  );
  symlinkSync(join(installation, 'node_modules'), join(folder, 'node_modules'));
  return folder;
}

const userDirWithTarball = () => userDirWith(installedTarball());

function mochaGlobalSetup() {
  installedTarball();
  process.env[SHARED] = JSON.stringify({ tarball, installation });
}

module.exports = {
  mochaGlobalSetup,
  installedTarball,
  installInto,
  npm,
  PACKAGE,
  packedTarball,
  ROOT,
  userDirWith,
  userDirWithTarball,
};
