import { abInitio, RoundedForces } from "../../forces/custom.js";
import type { ForceField } from "../../forces/force-field.js";
import { BOHR, HARTREE, requireRealUnits } from "../../system/units.js";
import { checkAddress, ForceServer, type IpiOptions } from "./server.js";

/** Forces from any program that speaks i-PI's protocol as a client. */
export function ipi(options: IpiOptions): ForceField {
  checkAddress(options);
  return {
    kind: "ipi",
    weight: 0,
    attach(atoms, { units, box }) {
      requireRealUnits(units, "An i-PI client");
      const server = new ForceServer(options);
      const forces = new RoundedForces(atoms, 0.005, async (positions) => {
        const answer = await server.ask(
          box.map((edge) => edge / BOHR),
          positions.map((position) => position / BOHR),
        );
        const virial = [
          [0, 0],
          [4, 4],
          [8, 8],
          [1, 3],
          [2, 6],
          [5, 7],
        ].map(([a, b]) => (HARTREE * (answer.virial[a] + answer.virial[b])) / 2);
        return {
          energy: HARTREE * answer.energy,
          forces: answer.forces.map((force) => (force * HARTREE) / BOHR),
          // A client that has no stress sends zeros.
          virial: virial.some((value) => value !== 0) ? virial : undefined,
        };
      });
      return abInitio(forces, {}, { close: () => server.close() });
    },
  };
}
