const assert = require('node:assert/strict');
const { Job } = require('#src/bus/job');
const { OwedReplies } = require('#src/bus/owed-replies');
const { fixedReply } = require('#src/modbus/request');
const { VirtualClock } = require('../support/virtual-clock');

function sentRead(address) {
  const request = { pdu: Buffer.of(3, 0, address, 0, 2), reply: fixedReply([3, 4], 6) };
  return Object.assign(new Job(1, request, { priority: 'poll' }), { isOnTheWire: true });
}

describe('a unit that may ignore test reads, when a read of it has timed out', () => {
  const fitsAll = () => false;

  it('is asked again at once, if it has answered no test read', () => {
    const [owed, job] = [new OwedReplies(new VirtualClock()), sentRead(10)];
    owed.unanswered(job.request, job);
    assert.equal(owed.probeBefore(job, fitsAll), undefined);
  });

  it('first gets a test read that it has answered before, so that the late reply is not taken', () => {
    const [owed, earlier, job] = [new OwedReplies(new VirtualClock()), sentRead(10), sentRead(20)];
    owed.unanswered(earlier.request, earlier);
    const probe = owed.nextProbe(earlier.request, fitsAll);
    owed.answered(probe, earlier, false);
    assert.equal(owed.probeBefore(job, fitsAll), undefined);
    owed.unanswered(job.request, job);
    assert.deepEqual(owed.probeBefore(job, fitsAll)?.pdu, Buffer.of(3, 0, 0, 0, 1));
  });
});
