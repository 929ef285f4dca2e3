// All else in a capture is worked out from the masked exchanges, so nothing can get past this.
import type { Model } from '../../device/model';
import { fieldsOf } from '../../registers/description';
import { slotsNeededBy } from '../../registers/field';
import type { Span } from '../../registers/place';
import { overlaps } from '../../registers/read-plan';
import { replyOf, wordsOf, type Exchange } from './capture';

const ERASED = 0xffff;
const [DIGIT, LETTER] = [0x30, 0x58];
/** NUL, space and the point: how a text is padded and divided says nothing of whose it is. */
const KEPT = [0x00, 0x20, 0x2e];

const maskByte = (byte: number): number =>
  KEPT.includes(byte) ? byte : byte >= DIGIT && byte < DIGIT + 10 ? DIGIT : LETTER;
const maskText = (word: number): number =>
  word === ERASED ? word : (maskByte(word >> 8) << 8) | maskByte(word & 0xff);

/** Zeroes passwords. Unless `identifying`, also serial numbers; and in texts, digits become 0 and letters X. */
export function masked(model: Model, exchanges: readonly Exchange[], identifying: boolean): Exchange[] {
  const { state, settings, serialNumber, assumptions, commands } = model;
  const all = [...fieldsOf(state), ...fieldsOf(settings.fields)];
  const texts = identifying ? [] : slotsNeededBy(all.filter(({ shape }) => shape.kind === 'text'));
  const numbers = identifying
    ? []
    : slotsNeededBy([serialNumber ?? [], assumptions?.identifying ?? []].flat());
  const zeroed = [...numbers, ...commands.guards.filter(({ kind }) => kind === 'secret')];

  return exchanges.map((exchange) => {
    const served = wordsOf(exchange);
    if (!served) return exchange;
    const { read } = served;
    const words = served.words.map((word, index) => {
      const isIn = (span: Span): boolean =>
        overlaps(span, { ...read, address: read.address + index, count: 1 });
      return zeroed.some(isIn) ? 0 : texts.some(isIn) ? maskText(word) : word;
    });
    return { request: exchange.request, reply: replyOf(read, words).toString('hex') };
  });
}
