// The build is type-checked JavaScript because it runs before the compiler is installed.
// It reports on stderr, so that `npm pack --json` stays readable.
const { join } = require('node:path');
const { installWhatIsMissing } = require('./install');

const root = join(__dirname, '../..');

try {
  installWhatIsMissing(root);
  require('./compile').compile(root);
  require('./editor').buildEditor(root);
  require('./dashboard').buildDashboard(root);
  require('./examples').buildRussianExamples(root);
} catch (error) {
  console.error(`The build failed: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
