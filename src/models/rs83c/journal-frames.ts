import type { ListLayout } from '../../device/journal';
import * as family from '../rs-family/journal';

/** Here the length byte counts itself. */
export const RECORD_LENGTH = 16;
/** The length byte and the record's number. */
const RECORD_HEAD = 3;
export const CONTENT_LENGTH = RECORD_LENGTH - RECORD_HEAD;

/** Both journals are read this way. */
export function oneRecordAtATime(functionCode: number): ListLayout {
  return {
    ...family.listAt(functionCode),
    perFrame: 1,
    time: family.recordTime(),
    request: (position) =>
      family.vendorRequest(functionCode, position, 1, family.countedReply(functionCode, RECORD_LENGTH)),
    split: (reply) => [family.unlessBlank(reply.subarray(family.REPLY_HEAD + RECORD_HEAD))],
  };
}

/** No counter tells of a new record, and a signal under a standing latch may change nothing that a poll reads. */
export const LOOK_EVERY = 5000;
