import { guard, type CommandSet } from '../../device/command-set';
import { NETWORK_BASE } from './layout';

/** It has no coils, and its clock cannot be set. */
export const commands: CommandSet = { guards: [guard('link', NETWORK_BASE, NETWORK_BASE + 27)] };
