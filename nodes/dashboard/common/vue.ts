// Dashboard puts its own Vue on the window. The package gives only the types.
import type * as Vue from 'vue';

const vue = (window as unknown as { Vue: typeof Vue }).Vue;

export const { effectScope, h, inject, markRaw, nextTick, reactive, render, shallowRef, watch, watchEffect } =
  vue;
export const { computed, onMounted, onScopeDispose, onUnmounted, onUpdated } = vue;

export type View = Vue.VNode;
export type Render = () => Vue.VNodeChild;
