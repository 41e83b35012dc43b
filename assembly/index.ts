export { advanceReversible, momentaFromVelocities, reverseMomenta, velocitiesFromMomenta } from "./dynamics/reversible";
export { advanceVerlet, completeVerlet } from "./dynamics/verlet";
export { sortIntoCells } from "./forces/cell-grid";
export { listNeighbours } from "./forces/neighbour-list";
export { evaluatePairs } from "./forces/pair-loop";
export { placeAtoms } from "./forces/place";
export { normal, randomBits, uniform } from "./kernels/random";
export { joinTeam, stopTeam, work } from "./kernels/team";
export { drawVelocities, rescaleVelocities, sumMotion } from "./system/velocities";
