/** What the method that moves the atoms keeps constant, as an observer needs to know it. */
export interface Conditions {
  readonly ensemble: "microcanonical";
  readonly timestep: number;
  readonly degreesOfFreedom: number;
}
