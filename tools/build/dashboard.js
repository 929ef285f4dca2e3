const { buildSync } = require('esbuild');
const { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { licencesOf, STAND_INS } = require('./bundled');

/**
 * Bundles the widgets for the plugin to serve, and brings their stubs in the examples up to date.
 * @param {string} root
 */
function buildDashboard(root) {
  const { outputFiles, metafile } = buildSync({
    entryPoints: ['nodes/dashboard/main.ts'],
    absWorkingDir: root,
    bundle: true,
    format: 'iife',
    target: ['es2019', 'chrome111'],
    charset: 'utf8',
    minify: true,
    define: { ...STAND_INS, STYLES: JSON.stringify(stylesOf(root)) },
    metafile: true,
    write: false,
  });
  const licences = licencesOf(root, Object.keys(metafile.inputs));
  mkdirSync(join(root, 'resources'), { recursive: true });
  writeFileSync(join(root, 'resources/widgets.js'), licences + outputFiles[0]?.text);
  updateExamples(root);
}

/** @param {string} root */
function stylesOf(root) {
  const entryPoints = ['nodes/dashboard/main.css'];
  const options = { entryPoints, absWorkingDir: root, bundle: true, minify: true, target: 'chrome111' };
  return buildSync({ ...options, write: false }).outputFiles[0]?.text;
}

/** @param {string} root */
function updateExamples(root) {
  /** @type {{ stubOf: (widget: string) => string, widgetOf: (template: unknown) => string | undefined }} */
  const { stubOf, widgetOf } = require(join(root, 'dist/nodes/screen/stub.js'));
  const folder = join(root, 'examples');
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    if (!name.endsWith('.json')) continue;
    const file = join(folder, name);
    const text = readFileSync(file, 'utf8');
    /** @type {{ format?: unknown }[]} */
    const nodes = JSON.parse(text);
    // Only the templates are replaced, so that the rest of the file keeps its layout.
    const built = nodes.reduce((flow, { format }) => {
      const widget = widgetOf(format);
      return widget ? flow.replace(JSON.stringify(format), () => JSON.stringify(stubOf(widget))) : flow;
    }, text);
    if (built !== text) writeFileSync(file, built);
  }
}

module.exports = { buildDashboard };
