const assert = require('node:assert/strict');
const { join } = require('node:path');
const { arrangePorts } = require('#nodes/admin/ports');
const { tempFolder } = require('../support/temp-folder');

describe('the list of serial ports', () => {
  const temporary = tempFolder();
  const known = [
    { path: '/dev/ttyS10' },
    { path: '/dev/ttyS2' },
    { path: '/dev/ttyUSB0', manufacturer: 'FTDI' },
  ];

  it('does without stable names where the system has none', async () => {
    assert.equal((await arrangePorts(known, join(temporary.path, 'absent'))).length, 3);
  });
});
