import { InputError } from "../errors.js";
import type { ForceField } from "../forces/force-field.js";
import { harmonic, middleOf } from "../forces/harmonic.js";
import { defaultCutoff, lennardJones } from "../forces/lennard-jones.js";
import { settleWater, spcFw } from "../forces/spc-fw.js";
import { wca } from "../forces/wca.js";
import type { System } from "../system/system.js";
import { requireRealUnits } from "../system/units.js";
import { optionsOf } from "./names.js";
import type { AtomJob } from "./schema/job.js";

function refusePairParameters({ species, potential }: AtomJob): void {
  for (const [name, entry] of Object.entries(species)) {
    const key = ["sigma", "epsilon"].find((own) => own in entry);
    if (key)
      throw new InputError(
        `species.${name}.${key} does not apply when kind is "${potential.kind}". Remove it.`,
        `species.${name}.${key}`,
      );
  }
}

/** The force field, and the job's table for it with its defaults filled in. */
export function buildForces(job: AtomJob, system: System): { forces: ForceField; potential: AtomJob["potential"] } {
  const { potential: table, species } = job;
  const shared = system.units === "lj" && !system.declared.pairs?.length ? { sigma: 1, epsilon: 1 } : {};
  if (table.kind !== "lj" && table.kind !== "wca") refusePairParameters(job);
  switch (table.kind) {
    case "wca":
      return { potential: { ...shared, ...table }, forces: wca({ ...table, species }) };
    case "lj": {
      const potential = { ...shared, ...table, cutoff: table.cutoff ?? defaultCutoff({ ...table, species }, system) };
      return { potential, forces: lennardJones({ ...potential, species }) };
    }
    case "spc/fw": {
      requireRealUnits(system.units, "SPC/Fw water");
      const { switchStart, ...settled } = settleWater(optionsOf(table), system);
      return { potential: { ...table, ...settled, switch_start: switchStart }, forces: spcFw(optionsOf(table)) };
    }
    case "harmonic":
      return { potential: { ...table, centre: table.centre ?? middleOf(system.box) }, forces: harmonic(table) };
  }
}
