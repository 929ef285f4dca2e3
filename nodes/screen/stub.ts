// What a flow holds of a widget. Users keep it for years, so it does nothing but fetch the code.

/** The event by which Dashboard's socket brings the code of all widgets, when a page loads one. */
export const CODE_EVENT = 'substation-code';

const SERVED = /<!-- Widget (\w+), served by node-red-contrib-substation\. -->/;
/** The second release kept the whole code in the flow. */
const BUILT = /<!-- Built from nodes\/dashboard\/(\w+)\.tsx of node-red-contrib-substation\. -->/;

export const holdsCode = (template: unknown): boolean => typeof template === 'string' && BUILT.test(template);

/** Undefined if the template is not one of ours. */
export const widgetOf = (template: unknown): string | undefined =>
  typeof template === 'string' ? (SERVED.exec(template) ?? BUILT.exec(template))?.[1] : undefined;

/** The text of a `ui-template` that shows the widget. */
export const stubOf = (widget: string): string =>
  `<!-- Widget ${widget}, served by node-red-contrib-substation. -->
<template>
  <component v-if="served.${widget}" :is="served.${widget}" :widget-id="id"></component>
  <p v-else>Connecting… Подключение…</p>
</template>
<script>
export default {
  data() {
    window.substationWidgets = window.substationWidgets || Vue.shallowReactive({});
    return { served: window.substationWidgets, timer: 0 };
  },
  mounted() {
    const served = this.served, socket = this.$socket;
    const run = (code) => code === served.code || new Function(served.code = code)();
    if (!socket.hasListeners('${CODE_EVENT}')) socket.on('${CODE_EVENT}', run);
    const ask = () => socket.emit('widget-load', this.id);
    this.timer = setInterval(() => served.code || ask(), 2000);
    ask();
  },
  unmounted() { clearInterval(this.timer); }
}
</script>
`;
