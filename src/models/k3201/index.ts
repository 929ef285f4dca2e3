import type { HasSimulation } from '../../simulator/simulated-device';
import { k3201 as model } from './model';
import { SimulatedK3201 } from './simulation/module';

export const k3201: typeof model & HasSimulation<SimulatedK3201> = { ...model, Simulation: SimulatedK3201 };
