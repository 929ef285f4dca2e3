import { recognition, type Assumptions } from '../../device/assumption';
import { label } from '../../support/label';

// The other assumptions need a pulse or a write, so a read-only check cannot confirm them.
export const assumptions: Assumptions = {
  list: [
    recognition(
      'k3201.recognition',
      label(
        'It is known by valid settings and by the two copies of its input words.',
        'Модуль опознаётся по настройкам и по двум копиям слов входов.',
      ),
    ),
  ],
};
