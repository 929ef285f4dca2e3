import type { NodeAPI } from 'node-red';
import { testDevice } from './commissioning';
import { checkTable, linkOf, listOfTable } from './iec104';
import { showModems } from './modems';
import { sendTest } from './notify';
import { liveValues, pointChoices, summariseBuses } from './overview';
import { listPorts } from './ports';
import { printoutOf, stationReportOf } from './printouts';
import { journalOf, oscillogramOf, oscillogramsOf } from './readings';
import { addRoute, type Call } from './route';
import { scanLine } from './scanning';
import { differencesOf, settingsOf } from './settings';
import { writeDifferences } from './settings-write';
import { checkStation } from './station-check';
import { previewTable } from './table-preview';
import { readTableValues } from './table-readings';
import type { ModemsView, ScanStep, TestProgress } from './views';

const UNIT = 'buses/:bus/:model/:unit';

/** Everything that the editor can ask of the server, with the permission that it takes. */
export function addRoutes(RED: NodeAPI): void {
  addRoute(RED, ['get', 'buses', 'read'], summariseBuses);
  addRoute(RED, ['get', UNIT, 'read'], liveValues);
  addRoute(RED, ['get', 'points', 'read'], pointChoices);
  addRoute(RED, ['get', 'iec104/links/:node', 'read'], linkOf);
  addRoute(RED, ['get', 'ports', 'write'], listPorts);
  addRoute(RED, ['post', 'modems', 'write'], (call: Call<ModemsView>) => showModems(RED, call));
  addRoute(RED, ['post', 'test', 'write'], (call: Call<TestProgress>) => testDevice(RED, call));
  addRoute(RED, ['post', 'table/preview', 'write'], (call: Call) => previewTable(RED, call));
  addRoute(RED, ['post', 'table/values', 'write'], (call: Call<TestProgress>) => readTableValues(RED, call));
  addRoute(RED, ['post', 'station/check', 'write'], (call: Call) => checkStation(RED, call));
  addRoute(RED, ['post', 'iec104/check', 'write'], (call: Call) => checkTable(RED, call));
  addRoute(RED, ['post', 'iec104/list', 'write'], (call: Call) => listOfTable(RED, call));
  addRoute(RED, ['post', 'notify/:node/test', 'write'], (call: Call) => sendTest(RED, call));
  addRoute(RED, ['post', 'scan', 'write'], (call: Call<ScanStep>) => scanLine(RED, call));
  addRoute(RED, ['post', `${UNIT}/settings`, 'write'], settingsOf);
  addRoute(RED, ['post', `${UNIT}/settings/differences`, 'write'], differencesOf);
  addRoute(RED, ['post', `${UNIT}/settings/write`, 'changeDevice'], writeDifferences);
  addRoute(RED, ['post', `${UNIT}/journals/:journal`, 'write'], journalOf);
  addRoute(RED, ['post', `${UNIT}/oscillograms`, 'write'], oscillogramsOf);
  addRoute(RED, ['post', `${UNIT}/oscillograms/:id`, 'write'], oscillogramOf);
  addRoute(RED, ['post', `${UNIT}/printouts/:kind`, 'write'], printoutOf);
  addRoute(RED, ['post', 'stations/:station/settings', 'write'], stationReportOf);
}
