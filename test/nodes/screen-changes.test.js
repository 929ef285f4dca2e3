const assert = require('node:assert/strict');
const fc = require('fast-check');
const { changeOf, withChange } = require('../../dist/nodes/screen/changes');
const { PageSocket } = require('../../dist/nodes/screen/page-socket');

const json = (value) => JSON.parse(JSON.stringify({ value })).value;

describe('what a page is sent', () => {
  it('turns any value that it holds into any other', () => {
    const leaf = fc.constantFrom(null, 0, 1, 'a', true);
    const key = fc.constantFrom('id', 'key', 'is', 'items', 'length', 'constructor');
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        leaf,
        fc.array(tie('value'), { maxLength: 5 }),
        fc.dictionary(key, tie('value')),
      ),
    }));
    const holds = ([before, after]) => {
      assert.deepEqual(withChange(before, json(changeOf(before, after))), after);
      assert.equal(changeOf(after, json(after)), undefined);
    };
    fc.assert(fc.property(fc.tuple(value, value).map(json), holds), { seed: 22, numRuns: 2000 });
  });

  it('is short when one of 100 rows changes and moves', () => {
    const rows = Array.from({ length: 100 }, (_, id) => ({
      id: `a${id}`,
      label: `Alarm ${id}`,
      isNew: true,
    }));
    assert.deepEqual(changeOf(rows, [...rows.slice(1), { ...rows[0], isNew: false }]), {
      items: [
        [1, 99],
        [0, { members: [['isNew', { is: false }]] }],
      ],
    });
  });

  describe('on its socket', () => {
    let sent, socket;
    beforeEach(() => {
      sent = [];
      socket = PageSocket.of({ nsp: {}, emit: (...values) => sent.push(values) });
    });
    const answer = (number, since, payload, page = 'p') =>
      socket.answer('widget', { page, number, since }, { command: 'alarms', payload });

    it('is the whole value unless the page holds the last one', () => {
      answer(1, 0, [1]);
      answer(2, 1, [1]);
      answer(4, 3, [1]);
      answer(5, 4, [1], 'reloaded');
      const whole = '{"change":{"is":[1]}}';
      assert.deepEqual(
        sent.map(([, , text]) => text),
        [whole, '{}', whole, whole],
      );
    });

    it('comes in parts if it is long, each when the page asks, and no character is split', () => {
      const payload = '🔔'.repeat(40_000);
      answer(1, null, `a${payload}`);
      assert.equal(sent.length, 1);
      for (const [, , , askForMore] of sent) askForMore?.();
      const parts = sent.map(([, , part]) => Buffer.from(part).toString());
      assert.deepEqual([parts.length, JSON.parse(parts.join('')).change.is], [3, `a${payload}`]);
    });
  });
});
