import { colour } from "../dynamics/colour.js";
import { csvr, defaultRelaxationTime } from "../dynamics/csvr.js";
import type { Drive } from "../dynamics/drive.js";
import { defaultAlpha, gaussian } from "../dynamics/gaussian.js";
import { heat } from "../dynamics/heat.js";
import { heyes } from "../dynamics/heyes.js";
import type { Integrator } from "../dynamics/integrator.js";
import { leapfrog } from "../dynamics/leapfrog.js";
import { DEFAULT_LAMBDA, processed, rowlands } from "../dynamics/processed.js";
import { rescaling } from "../dynamics/rescaling.js";
import { reversible } from "../dynamics/reversible.js";
import { shear } from "../dynamics/shear.js";
import type { Thermostat } from "../dynamics/thermostat.js";
import { verlet } from "../dynamics/verlet.js";
import { InputError } from "../errors.js";
import { checkReturn } from "./round-trip.js";
import type { DynamicsJob } from "./schema/job.js";

type ThermostatTable = NonNullable<DynamicsJob["thermostat"]>;

const DEFAULT_TIMESTEP = { lj: 0.005, real: 1 } as const;

function buildThermostat(table: ThermostatTable, timestep: number): [Thermostat, ThermostatTable] {
  switch (table.kind) {
    case "heyes":
      return [heyes(table), table];
    case "implicit":
      return [gaussian(table), { ...table, alpha: table.alpha ?? defaultAlpha(timestep) }];
    case "explicit":
      return [gaussian({ scheme: "explicit", hold: table.hold }), table];
    case "r":
    case "r*":
      return [rescaling({ scheme: table.kind, hold: table.hold }), table];
    case "csvr": {
      const relaxationTime = table.relaxation_time ?? defaultRelaxationTime(timestep);
      return [csvr({ relaxationTime, hold: table.hold }), { ...table, relaxation_time: relaxationTime }];
    }
  }
}

function buildDrive(table: NonNullable<DynamicsJob["drive"]>): Drive {
  if (table.kind === "shear") return shear(table);
  return table.kind === "heat" ? heat(table) : colour(table);
}

/** Refuses what the integrator would ignore or could not do. */
function checkFit(job: DynamicsJob, kind: NonNullable<DynamicsJob["dynamics"]["integrator"]>): void {
  checkReturn(job.dynamics);
  const extra = job.drive ? "drive" : kind === "reversible" && job.thermostat && "thermostat";
  if (extra && kind !== "leapfrog") {
    const cure = job.thermostat?.kind === "heyes" && !job.drive ? '"verlet" or "processed"' : '"leapfrog"';
    throw new InputError(
      `The "${kind}" integrator keeps the energy constant, so it takes no ${extra}. Use ${cure}.`,
      "dynamics.integrator",
    );
  }
  if (job.dynamics.reverse && (job.thermostat || (kind !== "reversible" && kind !== "verlet"))) {
    throw new InputError(
      `A ${kind} run cannot be played backwards: it rounds its velocities, and a thermostat discards what it would need. Use "reversible", with no thermostat.`,
      "dynamics.reverse",
    );
  }
  const stray = (["lambda", "postprocessing"] as const).find((key) => job.dynamics[key] !== undefined);
  if (stray && kind !== "processed" && kind !== "rowlands") {
    throw new InputError(
      `dynamics.${stray} is for the integrators "processed" and "rowlands". Choose one, or remove it.`,
      `dynamics.${stray}`,
    );
  }
}

/** The integrator, and the job's tables for it with their defaults filled in. */
export function buildDynamics(job: DynamicsJob): {
  integrator: Integrator;
  tables: Pick<DynamicsJob, "dynamics" | "thermostat">;
} {
  const timestep = job.dynamics.timestep ?? DEFAULT_TIMESTEP[job.units];
  const fitting =
    job.thermostat?.kind === "heyes" ? "processed" : job.thermostat || job.drive ? "leapfrog" : "reversible";
  const kind = job.dynamics.integrator ?? fitting;
  checkFit(job, kind);
  const [thermostat, table] = job.thermostat ? buildThermostat(job.thermostat, timestep) : [];
  const isProcessed = kind === "processed" || kind === "rowlands";
  const dynamics = {
    ...job.dynamics,
    integrator: kind,
    timestep,
    ...(isProcessed && {
      lambda: job.dynamics.lambda ?? DEFAULT_LAMBDA[kind],
      postprocessing: job.dynamics.postprocessing ?? "cheap",
    }),
  };
  const build = { reversible, verlet, leapfrog, processed, rowlands }[kind];
  return {
    integrator: build({ ...dynamics, thermostat, drive: job.drive && buildDrive(job.drive) }),
    tables: { dynamics, thermostat: table?.kind === "heyes" ? table : table && { ...table, hold: thermostat?.hold } },
  };
}
