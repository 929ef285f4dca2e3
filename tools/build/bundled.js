// What the editor's and the dashboard's bundles both need for the packages in them.
const { readFileSync } = require('node:fs');
const { basename, join } = require('node:path');

/** For esbuild's `define`. Our own code reads `window.navigator`. */
const STAND_INS = {
  // uPlot would throw, as it loads, in a browser whose language is no valid tag, such as en-US@posix.
  navigator: JSON.stringify({ language: 'en-US' }),
};

/**
 * The licence of each package that is bundled, as comments.
 * @param {string} root
 * @param {string[]} inputs
 */
function licencesOf(root, inputs) {
  const folders = new Set(
    inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  return [...folders]
    .map(
      (folder) => `/*! ${basename(folder)}\n\n${readFileSync(join(root, folder, 'LICENSE'), 'utf8')}\n*/\n`,
    )
    .join('');
}

module.exports = { licencesOf, STAND_INS };
