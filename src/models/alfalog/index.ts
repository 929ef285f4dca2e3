import type { HasSimulation } from '../../simulator/simulated-device';
import { alfalog as model } from './model';
import { SimulatedAlfalog } from './simulation/recorder';

export const alfalog: typeof model & HasSimulation<SimulatedAlfalog> = {
  ...model,
  Simulation: SimulatedAlfalog,
};
