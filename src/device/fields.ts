// What a model is described with. The library exports it as `fields`.
export { bitNames } from '../registers/bit-names';
export { choice, flag, flags, wordChoice } from '../registers/codes';
export { derived } from '../registers/field';
export { float, scaled, scaled32, withinRange } from '../registers/numbers';
export { bit, bits, coil, discrete, highByte, holding, input, lowByte } from '../registers/place';
export { text } from '../registers/text';
export { wallClock } from '../registers/wall-clock';
export { withWords } from '../registers/words';
export { label } from '../support/label';
export { numbered } from '../support/tree';
export { analog, clock, exact, signal, status } from './point';
