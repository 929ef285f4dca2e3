import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import RED from 'node-red';
import { HOST } from './port';
import { FLOW_FILE } from './user-folder';

interface Options {
  readonly port: number;
  readonly userDir: string;
  /** The checkout, which Node-RED loads as if it were installed. */
  readonly packageDir: string;
}

type Application = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;

/** Runs Node-RED in this process, so that nothing outlives it. It reports nothing and looks nothing up. */
export function startNodeRed(
  server: Server,
  { port, userDir, packageDir }: Options,
): { started: Promise<unknown>; stop: () => Promise<void> } {
  const settings = {
    uiHost: HOST,
    uiPort: port,
    httpAdminRoot: '/',
    httpNodeRoot: '/',
    userDir,
    fileWorkingDirectory: userDir,
    flowFile: FLOW_FILE,
    flowFilePretty: true,
    nodesDir: packageDir,
    telemetry: { enabled: false, updateNotification: false },
    editorTheme: { tours: false, palette: { catalogues: [] } },
    logging: { console: { level: 'error', metrics: false, audit: false } },
  };
  RED.init(server, settings as Parameters<typeof RED.init>[1]);
  const [editor, flows] = [RED.httpAdmin as Application, RED.httpNode as Application];
  server.on('request', (request, response) => editor(request, response, () => flows(request, response)));

  // This comes when the flows run, and also when they cannot.
  const settled = new Promise<void>((resolve) => {
    RED.events.on('runtime-event', ({ id, payload }: { id: string; payload?: unknown }) => {
      if (id === 'runtime-state' && payload) resolve();
    });
  });
  const starting = RED.start();
  return { started: starting.then(() => settled), stop: () => starting.then(() => RED.stop()) };
}
