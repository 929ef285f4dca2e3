import type { HasSimulation } from '../../simulator/simulated-device';
import { rs80 as model } from './model';
import { SimulatedRs80 } from './simulation/relay';

export const rs80: typeof model & HasSimulation<SimulatedRs80> = { ...model, Simulation: SimulatedRs80 };
