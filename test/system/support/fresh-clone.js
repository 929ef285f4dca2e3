const { execFileSync } = require('node:child_process');
const { cpSync, existsSync } = require('node:fs');
const { join } = require('node:path');
const { ROOT } = require('./installed');
const { temporaryFolder } = require('./processes');

const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** A new repository outside the checkout that holds what a commit of the working tree would: nothing built. */
function freshClone() {
  const folder = temporaryFolder();
  const files = git(ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(folder, file));
  }
  git(folder, 'init');
  git(folder, 'add', '.');
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false'];
  git(folder, ...author, 'commit', '-m', 'Snapshot');
  return folder;
}

module.exports = { freshClone, git };
