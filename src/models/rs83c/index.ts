import type { HasSimulation } from '../../simulator/simulated-device';
import { rs83c as model } from './model';
import { SimulatedRs83c } from './simulation';

export const rs83c: typeof model & HasSimulation<SimulatedRs83c> = { ...model, Simulation: SimulatedRs83c };
