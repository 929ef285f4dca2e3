const { buildSync } = require('esbuild');
const { existsSync, readFileSync, readdirSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

/** The first line of a template names its source. */
const SOURCE = /^<!-- Built from (nodes\/dashboard\/[\w-]+\.tsx)/;

/**
 * Brings the Dashboard templates in the examples up to date with their sources.
 * @param {string} root
 */
function buildDashboard(root) {
  const folder = join(root, 'examples');
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const file = join(folder, name);
    const text = readFileSync(file, 'utf8');
    /** @type {{ format?: unknown }[]} */
    const nodes = JSON.parse(text);
    // Only the templates are replaced, so that the rest of the file keeps its layout.
    const built = nodes.reduce((flow, { format }) => {
      const source = typeof format === 'string' && SOURCE.exec(format)?.[1];
      return source
        ? flow.replace(JSON.stringify(format), () => JSON.stringify(templateOf(root, source)))
        : flow;
    }, text);
    if (built !== text) writeFileSync(file, built);
  }
}

/**
 * A `ui-template` that shows the component which the source exports.
 * @param {string} root
 * @param {string} source
 */
function templateOf(root, source) {
  const { outputFiles } = buildSync({
    entryPoints: [source],
    absWorkingDir: root,
    bundle: true,
    format: 'iife',
    globalName: 'widget',
    // Dashboard parses a script and prints it again, with a printer that knows no newer syntax.
    target: ['es2019', 'chrome111'],
    charset: 'utf8',
    outdir: 'unwritten',
    write: false,
  });
  /** @param {string} extension */
  const bundled = (extension) => outputFiles.find(({ path }) => path.endsWith(extension))?.text ?? '';
  return `<!-- Built from ${source} of node-red-contrib-substation. -->
<template><component :is="view" :widget-id="id"></component></template>
<script>
export default { data() {
${bundled('.js')}
return { view: Vue.markRaw(widget.default) };
} };
</script>
<style>
${bundled('.css')}</style>
`;
}

module.exports = { buildDashboard };
