// `npm start`: a Node-RED of its own, on loopback, with the demo flow.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../src/support/errors';
import { startNodeRed } from './node-red';
import { HOST, listen, readOptions } from './port';
import { inRussian } from './russian';
import { prepareUserFolder } from './user-folder';

const ROOT = join(__dirname, '../../..');
const USER_FOLDER = join(ROOT, '.demo');
const DEMO_FLOW = join(ROOT, 'examples/08-dashboard.json');

async function main(): Promise<void> {
  const options = readOptions(process.argv.slice(2), process.env);
  const demo = readFileSync(DEMO_FLOW, 'utf8');
  // The port comes first, so that a second start leaves the folder of the first alone.
  const { server, port } = await listen(options.port);
  const { isEdited } = prepareUserFolder(USER_FOLDER, options.language === 'ru' ? inRussian(demo) : demo);
  const nodeRed = startNodeRed(server, { port, userDir: USER_FOLDER, packageDir: ROOT });

  let stopping: Promise<void> | undefined;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    // Ctrl+C arrives twice: from the terminal, and passed on by npm.
    process.on(signal, () => void (stopping ??= nodeRed.stop().then(() => process.exit(0), fail)));
  }

  await nodeRed.started;
  console.log(`
  Dashboard  http://${HOST}:${port}/dashboard
  Editor     http://${HOST}:${port}/

  ${isEdited ? `These are your edited flows. Delete ${USER_FOLDER} to get the demo back.` : 'All devices are simulated.'}
  Ctrl+C stops it.
`);
}

function fail(error: unknown): never {
  console.error(messageOf(error));
  process.exit(1);
}

main().catch(fail);
