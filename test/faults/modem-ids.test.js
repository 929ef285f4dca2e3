const assert = require('node:assert/strict');
const fc = require('fast-check');
const { readEndpoint } = require('#src/bus/line-config');
const { Greeting } = require('#src/link/greeting');
const { bytesOfId, typedId } = require('#src/link/modem-id');

const IMEI = '861234567890123';
const endpointOf = (config) => readEndpoint({ transport: 'tcp', listen: true, ...config });

/** Each piece comes well after the last. `null` is a long silence. */
function greetingOf(...pieces) {
  const greeting = new Greeting();
  for (const piece of pieces) {
    if (piece === null) greeting.pause();
    else greeting.add(piece, true);
  }
  return greeting;
}

describe('the config of a bus that listens', () => {
  it('has loopback for its host, and one spelling for an id', () => {
    assert.deepEqual(endpointOf({ listen: 'true', host: '', port: '5020', modemId: '0x4B 31' }), {
      transport: 'tcp',
      host: '127.0.0.1',
      port: 5020,
      listen: true,
      modemId: 'K1',
    });
    assert.equal(endpointOf({ modemId: '0x00a1' }).modemId, '0x00A1');
    assert.equal(endpointOf({ modemId: Number(IMEI) }).modemId, IMEI);
    assert.equal(endpointOf({ modemId: ' ' }).modemId, undefined);
    assert.equal(endpointOf({ listen: false, host: 'gateway', modemId: '0xZ' }).listen, undefined);
  });

  it('names a bad property', () => {
    for (const modemId of ['0x', '0x123', '0xZZ', '${ID}', 'я'.repeat(33), {}])
      assert.throws(() => endpointOf({ modemId }), { code: 'BAD_CONFIG', property: 'modemId' });
    assert.throws(() => endpointOf({ listen: 'maybe' }), { code: 'BAD_CONFIG', property: 'listen' });
  });
});

describe('what a modem sends first', () => {
  for (const [id, ...pieces] of [
    ['modem1', 'mo', 'dem', '1'],
    ['modem1', 'modem1\r\nanything'],
    ['modem1', 'modem1PING'],
    ['modem1', 'HBmodem1www.usr.cn'],
    ['modem1', '\xfemodem1\xfe'],
    ['modem1', 'modem1modem1'],
    ['modem1', 'modem1#HB#'],
    ['modem1', 'modem1', null, 'tick'],
    ['modem1', 'modem1tick', null, 'tick'],
    ['modem1', 'tickmodem1', null, 'tick'],
    ['modem1', 'modem1', 'tick'],
    ['modem1', 'modem1;rssi=17'],
    ['modem1', 'modem1PING 17'],
    ['modem1', '\xaa\x55modem1\xde\xad'],
    ['SN004711', 'SN004711tick'],
    ['0x00A1FF03', '\0\xa1\xff\x03tick'],
    ['0x00A1FF03', '\0\xa1\xff\x03', '\x01\x02'],
    [IMEI, `IMEI:${IMEI}tick`],
    ['0x00A1FF03', '\0\xa1', '\xff\x03\r\n'],
    ['0x00A1FF03', '\xfe\0\xa1\xff\x03PING'],
    ['КТП-1', Buffer.from('КТП-1\n').toString('latin1')],
  ]) {
    it(`${JSON.stringify(pieces)} is ${id}`, () => {
      assert.equal(greetingOf(...pieces).match([bytesOfId(id)])?.id, bytesOfId(id));
    });
  }

  for (const [id, shown, ...pieces] of [
    ['modem1', 'modem12', 'modem12'],
    ['modem1', 'modem12', 'modem12PING'],
    ['modem1', 'modem12', 'modem12', null, '2'],
    ['modem1', 'modem1b', 'modem1b\r\n', null, 'modem1b\r\n'],
    ['modem1', 'modem1-north', 'modem1-north'],
    ['modem1', 'old-modem1', 'old-modem1'],
    ['modem1', 'modem2', 'modem2', null, 'modem1', null, 'modem1'],
    ['modem1', 'modem2', 'PING', null, 'modem2\0'],
    ['modem1', 'modem1north', 'modem1north'],
    ['modem1', 'modem1b', 'modem1', 'b'],
    ['TP1', '0x545031C0', 'TP1\xc0'],
    ['0x00A1FF03', '0x00A1FF030102', '\0\xa1\xff\x03\x01\x02'],
    ['1', '11', '11'],
    ['КТП', 'КТПА', Buffer.from('КТПА').toString('latin1')],
    [IMEI, `${IMEI}4`, `${IMEI}4`],
    ['0x0102', '0x010203', '\x01\x02\x03'],
    ['0x0102', '0x000102', '\0\x01\x02'],
  ]) {
    it(`${JSON.stringify(pieces)} is not ${id}, and is shown as ${shown}`, () => {
      const greeting = greetingOf(...pieces);
      assert.equal(greeting.match([bytesOfId(id)]), undefined);
      assert.equal(typedId(greeting.likelyId), shown);
    });
  }

  it('is no id if it is only heartbeats', () => {
    assert.equal(greetingOf('PING\r\n', null, '\xfe').likelyId, undefined);
  });

  it('matches the id that is shown for it, once that is typed in', () => {
    const part = fc.oneof(
      fc.constantFrom('PING', '\r\n', '\r', '\0', '\xfe', ' ', '0x', '${A}', 'modem1', IMEI),
      fc.uint8Array({ maxLength: 6 }).map((bytes) => String.fromCharCode(...bytes)),
    );
    const isTakenOnceTyped = (parts) => {
      const greeting = greetingOf(parts.join(''), null);
      if (greeting.likelyId === undefined) return;
      const id = bytesOfId(endpointOf({ modemId: typedId(greeting.likelyId) }).modemId);
      assert.equal(greeting.match([id])?.id, greeting.likelyId);
    };
    fc.assert(fc.property(fc.array(part, { maxLength: 4 }), isTakenOnceTyped), {
      seed: 1,
      numRuns: 500,
    });
  });
});
