const { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

/**
 * Makes examples/ru from the English examples. It needs the compiled tools.
 * @param {string} root
 */
function buildRussianExamples(root) {
  const { inRussian, untranslatedIn } = require(join(root, 'dist/tools/demo/russian'));
  const [english, russian] = [join(root, 'examples'), join(root, 'examples/ru')];
  const names = readdirSync(english).filter((name) => name.endsWith('.json'));
  mkdirSync(russian, { recursive: true });
  for (const name of readdirSync(russian)) if (!names.includes(name)) rmSync(join(russian, name));
  for (const name of names) {
    const flow = readFileSync(join(english, name), 'utf8');
    writeFileSync(join(russian, name), `${inRussian(flow)}\n`);
    for (const line of untranslatedIn(flow))
      console.error(`examples/${name}: add ${JSON.stringify(line)} to tools/demo/russian.json.`);
  }
}

module.exports = { buildRussianExamples };
