export interface Limit {
  /** Null where the limit is switched off, or its channel has no value. */
  value: number | null;
  side: 'above' | 'below';
  setpoint: number | null;
  hysteresis: number | null;
}

/** A recorder's alarm or setpoint: on past its limit, and off again only past the hysteresis. */
export class LimitSwitch {
  isOn = false;

  /** Tells whether it has changed. */
  update({ value, side, setpoint, hysteresis }: Limit): boolean {
    const wasOn = this.isOn;
    const excess =
      value === null || setpoint === null ? -Infinity : (side === 'above' ? 1 : -1) * (value - setpoint);
    this.isOn = excess > (wasOn ? -(hysteresis ?? 0) : 0);
    return this.isOn !== wasOn;
  }
}
