const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

/** Call it in a `describe`: `folder.path` is a new, empty folder in each test. */
function tempFolder() {
  const folder = { path: '' };
  beforeEach(() => (folder.path = mkdtempSync(join(tmpdir(), 'substation-'))));
  afterEach(() => rmSync(folder.path, { recursive: true, force: true }));
  return folder;
}

module.exports = { tempFolder };
