import { ILLEGAL_ADDRESS, ILLEGAL_VALUE } from '../modbus/exceptions';
import { wordsOfBytes } from '../registers/image';
import { parametersOf, Refusal, type Handler } from './register-server';

/** Takes the words, or throws a Refusal. */
export type WordWriter = (address: number, words: readonly number[]) => void;

const COIL_ON = 0xff00;
const HEADER_LENGTH = 6;

/** Function 05. */
export function serveCoils(coils: ReadonlyMap<number, (isOn: boolean) => void>): Handler {
  return (pdu) => {
    const [address, value] = parametersOf(pdu);
    const operate = coils.get(address);
    if (!operate) throw new Refusal(ILLEGAL_ADDRESS);
    refuseUnless(value === 0 || value === COIL_ON);
    operate(value === COIL_ON);
    return pdu;
  };
}

/** For a coil that starts something, and whose release does nothing. */
export const onPulse =
  (act: () => void) =>
  (isOn: boolean): void =>
    isOn ? act() : undefined;

/** Function 06. */
export function serveSingleWrite(store: WordWriter): Handler {
  return (pdu) => {
    const [address, value] = parametersOf(pdu);
    store(address, [value]);
    return pdu;
  };
}

/** Function 10h. */
export function serveMultipleWrite(store: WordWriter): Handler {
  return (pdu) => {
    const head = pdu.subarray(0, HEADER_LENGTH - 1);
    const [address, count] = parametersOf(head);
    const data = pdu.subarray(HEADER_LENGTH);
    refuseUnless(count > 0 && data.length === 2 * count && pdu[HEADER_LENGTH - 1] === data.length);
    store(address, wordsOfBytes(data));
    return head;
  };
}

export function refuseUnless(isAllowed: boolean | null): void {
  if (!isAllowed) throw new Refusal(ILLEGAL_VALUE);
}
