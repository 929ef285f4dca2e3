// Dashboard puts its own Vue on the window. The package gives only the types.
import type * as Vue from 'vue';

export const {
  h,
  inject,
  markRaw,
  nextTick,
  onMounted,
  onUnmounted,
  onUpdated,
  reactive,
  shallowRef,
  watch,
  watchEffect,
} = (window as unknown as { Vue: typeof Vue }).Vue;

export type View = Vue.VNode;
export type Render = () => Vue.VNodeChild;
