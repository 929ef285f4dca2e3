const { buildSync } = require('esbuild');
const { cpSync, existsSync, readFileSync, readdirSync, rmSync, writeFileSync } = require('node:fs');
const { basename, join } = require('node:path');

/**
 * Writes each node's .html, and puts locales/ and icons/ beside the nodes, where Node-RED looks for them.
 * @param {string} root
 */
function buildEditor(root) {
  const sources = join(root, 'nodes/editor');
  const output = join(root, 'dist/nodes');
  for (const page of readdirSync(sources).filter((file) => file.endsWith('.html'))) {
    const script = bundle(join(sources, `${basename(page, '.html')}.ts`));
    const template = readFileSync(join(sources, page), 'utf8');
    writeFileSync(join(output, page), `<script type="text/javascript">\n${script}</script>\n\n${template}`);
  }
  for (const folder of ['locales', 'icons'].filter((name) => existsSync(join(root, name)))) {
    rmSync(join(output, folder), { recursive: true, force: true });
    cpSync(join(root, folder), join(output, folder), { recursive: true });
  }
}

/** @param {string} entry */
function bundle(entry) {
  const options = { bundle: true, target: 'es2020', entryPoints: [entry] };
  const { outputFiles } = buildSync({ ...options, format: 'iife', charset: 'utf8', write: false });
  return outputFiles.map((file) => file.text).join('');
}

module.exports = { buildEditor };
