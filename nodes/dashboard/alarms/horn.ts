import { onScopeDispose, shallowRef, watchEffect } from '../common/vue';

/** Two tones, in hertz, for half a second each. */
const TONES = [880, 660];
const LOUDNESS = 0.3;

/** One looped second, so that it needs no timer and goes on in a hidden tab. */
function soundOf(audio: AudioContext): AudioBuffer {
  const { sampleRate } = audio;
  const sound = audio.createBuffer(1, sampleRate, sampleRate);
  const samples = sound.getChannelData(0);
  samples.forEach((_, index) => {
    const time = index / sampleRate;
    samples[index] = LOUDNESS * Math.sin(2 * Math.PI * (TONES[Math.floor(time * TONES.length)] ?? 0) * time);
  });
  return sound;
}

/** Sounds while `isOn` says so. Gives whether the browser blocks sound, as most do until the first click on a page. */
export function useHorn(isOn: () => boolean): () => boolean {
  const audio = new AudioContext();
  const sound = soundOf(audio);
  const state = shallowRef(audio.state);

  const listening = new AbortController();
  audio.addEventListener('statechange', () => (state.value = audio.state), { signal: listening.signal });
  for (const gesture of ['click', 'keyup'])
    document.addEventListener(gesture, () => void audio.resume(), {
      signal: listening.signal,
      capture: true,
    });

  let horn: AudioBufferSourceNode | undefined;
  watchEffect(() => {
    if (isOn() === (horn !== undefined)) return;
    horn?.stop();
    horn = horn ? undefined : new AudioBufferSourceNode(audio, { buffer: sound, loop: true });
    horn?.connect(audio.destination);
    horn?.start();
  });

  onScopeDispose(() => {
    listening.abort();
    void audio.close();
  });
  return () => state.value !== 'running';
}
