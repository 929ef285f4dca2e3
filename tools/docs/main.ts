import { writeFileSync } from 'node:fs';
import { REFERENCE_FILE, settingsReference } from './settings-reference';

writeFileSync(REFERENCE_FILE, settingsReference());
