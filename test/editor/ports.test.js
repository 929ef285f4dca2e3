const assert = require('node:assert/strict');
const { mkdirSync, realpathSync, symlinkSync, writeFileSync } = require('node:fs');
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

  it('has the stable names first, then the adapters, then the rest in numeric order', async () => {
    const folder = realpathSync(temporary.path);
    const [device, byId] = [join(folder, 'ttyUSB0'), join(folder, 'by-id')];
    writeFileSync(device, '');
    mkdirSync(byId);
    symlinkSync(device, join(byId, 'usb-FTDI-if00'));
    assert.deepEqual(await arrangePorts(known, byId), [
      { path: join(byId, 'usb-FTDI-if00'), description: device },
      { path: '/dev/ttyUSB0', description: 'FTDI' },
      { path: '/dev/ttyS2', description: '' },
      { path: '/dev/ttyS10', description: '' },
    ]);
  });

  it('does without stable names where the system has none', async () => {
    assert.equal((await arrangePorts(known, join(temporary.path, 'absent'))).length, 3);
  });
});
