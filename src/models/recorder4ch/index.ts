import type { HasSimulation } from '../../simulator/simulated-device';
import { recorder4ch as model } from './model';
import { SimulatedRecorder4ch } from './simulation';

export const recorder4ch: typeof model & HasSimulation<SimulatedRecorder4ch> = {
  ...model,
  Simulation: SimulatedRecorder4ch,
};
