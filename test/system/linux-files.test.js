// What needs symbolic links and /dev/full.
const assert = require('node:assert/strict');
const { mkdirSync, realpathSync, symlinkSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { arrangePorts } = require('#nodes/admin/ports');
const { FileStore } = require('#src/storage/file-store');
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
});

describe('a file store', () => {
  const folder = tempFolder();
  const path = () => join(folder.path, 'store.json');
  const open = () => new FileStore(path(), { version: 2, isValid: Array.isArray });

  it('keeps the earlier data when the disk is full, and works again after', async () => {
    const store = open();
    await store.save([1]);
    symlinkSync('/dev/full', `${path()}.tmp`);
    await assert.rejects(store.save([2]), { code: 'STORAGE', message: /disk is full/ });
    assert.deepEqual(await open().load(), { data: [1] });
    await store.save([3]);
    assert.deepEqual(await open().load(), { data: [3] });
  });
});
