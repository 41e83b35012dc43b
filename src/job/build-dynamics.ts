import { colour } from "../dynamics/colour.js";
import { csvr, defaultRelaxationTime } from "../dynamics/csvr.js";
import type { Drive } from "../dynamics/drive.js";
import { defaultAlpha, gaussian } from "../dynamics/gaussian.js";
import { heat } from "../dynamics/heat.js";
import type { Integrator } from "../dynamics/integrator.js";
import { leapfrog } from "../dynamics/leapfrog.js";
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

/** The integrator, and the job's tables for it with their defaults filled in. */
export function buildDynamics(job: DynamicsJob): {
  integrator: Integrator;
  tables: Pick<DynamicsJob, "dynamics" | "thermostat">;
} {
  const timestep = job.dynamics.timestep ?? DEFAULT_TIMESTEP[job.units];
  const kind = job.dynamics.integrator ?? (job.thermostat || job.drive ? "leapfrog" : "reversible");
  checkReturn(job.dynamics);
  const dynamics = { ...job.dynamics, integrator: kind, timestep };
  if (kind !== "leapfrog") {
    const extra = job.drive ? "drive" : job.thermostat && "thermostat";
    if (!extra) return { integrator: { reversible, verlet }[kind]({ timestep }), tables: { dynamics } };
    throw new InputError(
      `The "${kind}" integrator keeps the energy constant, so it takes no ${extra}. Use "leapfrog".`,
      "dynamics.integrator",
    );
  }
  if (dynamics.reverse) {
    throw new InputError(
      'A leapfrog run cannot be played backwards: it rounds its velocities, and a thermostat discards what it would need. Use "reversible", with no thermostat.',
      "dynamics.reverse",
    );
  }
  const [thermostat, table] = job.thermostat ? buildThermostat(job.thermostat, timestep) : [];
  return {
    integrator: leapfrog({ timestep, thermostat, drive: job.drive && buildDrive(job.drive) }),
    tables: { dynamics, thermostat: table && { ...table, hold: thermostat?.hold } },
  };
}
