/** A LAMMPS data file of water, in the style "full". The system's atoms must run O, H, H. */
export function waterData(system) {
  const positions = system.positions();
  const molecules = Array.from({ length: system.atoms / 3 }, (_, m) => m);
  const atoms = Array.from({ length: system.atoms }, (_, atom) => atom);
  const vector = (values, atom) => values.slice(3 * atom, 3 * atom + 3).join(" ");
  return [
    `Water\n\n${system.atoms} atoms\n${2 * molecules.length} bonds\n${molecules.length} angles`,
    "2 atom types\n1 bond types\n1 angle types",
    system.box.map((edge, axis) => `0 ${edge} ${"xyz"[axis]}lo ${"xyz"[axis]}hi`).join("\n"),
    "Masses\n\n1 15.9994\n2 1.008\n\nAtoms # full",
    atoms
      .map((k) => `${k + 1} ${Math.floor(k / 3) + 1} ${k % 3 ? "2 0.41" : "1 -0.82"} ${vector(positions, k)}`)
      .join("\n"),
    "Velocities",
    atoms.map((k) => `${k + 1} ${vector(system.velocities, k)}`).join("\n"),
    "Bonds",
    molecules.flatMap((m) => [1, 2].map((h) => `${2 * m + h} 1 ${3 * m + 1} ${3 * m + 1 + h}`)).join("\n"),
    "Angles",
    `${molecules.map((m) => `${m + 1} 1 ${3 * m + 2} ${3 * m + 1} ${3 * m + 3}`).join("\n")}\n`,
  ].join("\n\n");
}

/** SPC/Fw for LAMMPS, whose harmonic constants include the ½. */
export const waterScript = (file, cutoff, kspace) => `units real
  atom_style full
  read_data ${file}
  pair_style lj/cut/coul/long ${cutoff}
  pair_coeff * * 0 0
  pair_coeff 1 1 0.1554253 3.165492
  bond_style harmonic
  bond_coeff 1 ${1059.162 / 2} 1.012
  angle_style harmonic
  angle_coeff 1 ${75.9 / 2} 113.24
  kspace_style ${kspace}\n`;
