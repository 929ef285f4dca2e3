import type { Period } from '../../../src/history/types';
import type { TrendView } from '../../screen/trend-protocol';
import { language, say } from '../common/texts';
import {
  h,
  onMounted,
  onUnmounted,
  render,
  shallowRef,
  watch,
  watchEffect,
  type Render,
  type View,
} from '../common/vue';
import { listenToPointers, takeKey } from './gestures';
import { Plot } from './plot';
import type { TrendState } from './state';

/** What lies over the canvas: the trips, the cursor and a drag. */
function marks(state: TrendState, { trips }: TrendView, selection: Period | undefined): View {
  const { period, cursor } = state;
  const percent = (length: number): string => `${(100 * length) / (period.to - period.from)}%`;
  const at = (time: number): { left: string } => ({ left: percent(time - period.from) });
  return (
    <div>
      {trips
        .filter(({ time }) => time >= period.from && time <= period.to)
        .map(({ time }) => (
          <i class="ss-trend-trip" style={at(time)} />
        ))}
      {cursor !== undefined && <i class="ss-trend-cursor" style={at(cursor)} />}
      {selection && (
        <i
          class="ss-trend-selection"
          style={{ ...at(selection.from), width: percent(selection.to - selection.from) }}
        />
      )}
    </div>
  );
}

const Chart = {
  props: ['state'],
  setup({ state }: { state: TrendState }): Render {
    const place = shallowRef<HTMLElement>();
    const plot = shallowRef<Plot>();
    const selection = shallowRef<Period>();
    const sizes = new ResizeObserver(() => plot.value?.draw());

    function draw(): void {
      const [view, points, { period }] = [state.view.answer.value, state.points.value, state];
      if (!view || !place.value) return;
      if (plot.value?.points !== points) {
        plot.value?.destroy();
        plot.value = new Plot(place.value, points, { view, period });
        listenToPointers(plot.value.surface, state, (covered) => (selection.value = covered));
      }
      plot.value.draw({ view, period });
    }
    watch([place, state.view.answer, state.points, state.window, state.isBehind, language], draw, {
      flush: 'post',
    });
    watchEffect(() => {
      const view = state.view.answer.value;
      if (plot.value && view) render(marks(state, view, selection.value), plot.value.surface);
    });
    onMounted(() => place.value && sizes.observe(place.value));
    onUnmounted(() => {
      sizes.disconnect();
      plot.value?.destroy();
    });
    return () => (
      <div
        ref={place}
        class="ss-trend-chart"
        tabindex={0}
        role="application"
        aria-busy={state.isBehind.value}
        aria-label={say(
          'Chart. Left and right move the cursor, up and down go to a trip, plus and minus zoom.',
          'График. Влево и вправо — курсор, вверх и вниз — к срабатыванию, плюс и минус — масштаб.',
        )}
        onKeydown={(event) => takeKey(state, event)}
      />
    );
  },
};

export const chart = (state: TrendState): View => h(Chart as object, { state });
