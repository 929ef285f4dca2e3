import { randomBytes } from 'node:crypto';

export const randomId = (): string => randomBytes(6).toString('hex');

const PROCESS = randomId();
let count = 0;

/** No other event has it, here or at another site. */
export const newEventId = (): string => `${PROCESS}-${++count}`;
