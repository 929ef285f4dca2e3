import type { Failure } from '../../screen/protocol';
import { briefOf } from './texts';
import { h, type View } from './vue';

export function failureNotice(failure: Failure, headline = briefOf(failure)): View {
  return (
    <p class="ss-failure" role="alert">
      <b>{headline}</b>
      <small>{failure.message}</small>
    </p>
  );
}
