import { label } from '../../support/label';
import { numberedWords } from '../../registers/words';

export const inputWords = <Count extends number>(count: Count) =>
  numberedWords('di', count, (number) => label(`DI${number}`));
