import { en } from '../support/label';
import { decodeText, encodeText } from '../support/windows1251';
import type { TextFormat, WritableField } from './field';
import { bytesOfWords, misfitError, wordsOfBytes } from './image';
import { registers, type Place } from './place';

export interface TextOptions {
  /** The last byte must be a NUL. Default: false. */
  terminated?: boolean;
  /** What fills the rest when it is written. Default: NUL. */
  padding?: '\0' | ' ';
  format?: TextFormat;
}

/** Windows-1251, two characters to a register, high byte first. */
export function text(place: Place, count: number, options: TextOptions = {}): WritableField<string> {
  const slot = registers(place, count);
  const { terminated = false, padding = '\0', format } = options;
  const maxLength = 2 * count - Number(terminated);
  return {
    shape: { kind: 'text', maxLength, format },
    slots: [slot],
    uses: [],
    decode(image) {
      const words = image.words(slot);
      return words ? decodeText(bytesOfWords(words)) : null;
    },
    encode(value, image) {
      const encoded = encodeText(value);
      if (!encoded || encoded.length > maxLength)
        throw misfitError(
          value,
          en`${maxLength} Windows-1251 characters`.ru`${maxLength} символов Windows-1251`,
        );
      const bytes = Buffer.alloc(2 * count, padding);
      encoded.copy(bytes);
      image.store(slot.space, slot.address, wordsOfBytes(bytes));
    },
  };
}
