import { interceptOf } from "../../analysis/fit.js";
import type { Plot } from "../plots.js";
import {
  type Claim,
  curveSeries,
  type Experiment,
  type Found,
  marks,
  type Paper,
  printed,
  type Run,
  ratio,
  rowsOf,
  scaled,
  type Value,
} from "./experiment.js";

const STATES = { A: { density: 0.6, temperature: 1.52 }, B: { density: 0.8442, temperature: 0.722 } };
type StateName = keyof typeof STATES;
const THERMOSTATS: Readonly<Record<string, string>> = { E: "explicit", I: "implicit", R: "r", "R*": "r*" };

/** h, −U, P, T^u, T^w, T^v. */
const TABLE_1 = `0.005 3.957(3) 0.737(12) 1.506(2) 1.508(2) 1.508(2)
  0.010 3.950(3) 0.759(11) 1.505(2) 1.512(2) 1.515(2)
  0.015 3.950(3) 0.755(16) 1.514(2) 1.530(2) 1.535(2)`;

/** The method and the temperature that it holds, then as above. Of rows that repeat, the longer or the first run. */
const TABLE_2 = {
  A: `E u 0.005 3.944(4) 0.775(13) 1.520 1.522 1.523
    E u 0.010 3.943(5) 0.802(13) 1.520 1.528 1.530
    E u 0.015 3.935(4) 0.811(17) 1.520 1.538 1.542
    E u 0.020 3.929(5) 0.839(16) 1.520 1.554 1.560
    I u 0.005 3.948(4) 0.765(13) 1.520 1.522 1.522
    I u 0.010 3.948(4) 0.794(14) 1.519 1.526 1.529
    I u 0.015 3.935(6) 0.834(20) 1.518 1.535 1.540
    I u 0.020 3.932(3) 0.823(11) 1.517 1.549 1.556
    E v 0.005 3.951(3) 0.748(11) 1.518 1.519 1.520
    E v 0.010 3.949(4) 0.770(15) 1.510 1.518 1.520
    E v 0.015 3.946(4) 0.776(17) 1.499 1.516 1.520
    E v 0.020 3.941(3) 0.762(11) 1.482 1.514 1.520
    I v 0.005 3.946(2) 0.773(8) 1.518 1.519 1.520
    I v 0.010 3.949(4) 0.777(12) 1.510 1.518 1.520
    I v 0.015 3.944(5) 0.754(8) 1.499 1.515 1.520
    I v 0.020 3.951(3) 0.743(7) 1.483 1.513 1.520
    R w 0.010 3.937(7) 0.792(32) 1.513 1.520 1.522
    R w 0.015 3.940(8) 0.771(30) 1.503 1.520 1.524
    R w 0.020 3.938(6) 0.754(26) 1.490 1.520 1.527
    R* w 0.015 3.951(8) 0.738(26) 1.503 1.520 1.525
    R* w 0.020 3.935(8) 0.746(26) 1.490 1.520 1.527
    R* w 0.025 3.945(8) 0.762(27) 1.471 1.520 1.528`,
  B: `I u 0.005 6.113(3) 0.002(18) 0.721 0.722 0.723
    I u 0.010 6.099(4) 0.087(22) 0.720 0.725 0.727
    I u 0.015 6.093(4) 0.111(21) 0.719 0.731 0.734
    I u 0.020 6.080(4) 0.177(28) 0.719 0.740 0.746
    I u 0.025 6.070(7) 0.232(37) 0.721 0.755 0.763
    I v 0.005 6.100(2) 0.068(12) 0.720 0.721 0.722
    I v 0.010 6.102(4) 0.046(23) 0.715 0.720 0.722
    I v 0.015 6.103(4) 0.043(22) 0.708 0.719 0.722
    I v 0.020 6.113(3) 0.006(17) 0.697 0.717 0.722
    I v 0.025 6.106(6) 0.020(35) 0.684 0.716 0.723
    I v 0.030 6.120(2) -0.054(11) 0.668 0.715 0.722
    R w 0.020 6.107(5) -0.018(32) 0.702 0.722 0.727
    R w 0.025 6.118(6) -0.065(36) 0.690 0.722 0.729
    R w 0.030 6.113(5) -0.034(29) 0.676 0.723 0.730
    R* w 0.030 6.113(5) -0.011(31) 0.675 0.722 0.730`,
};

/** The scheme, h, −U, P, η. */
const TABLE_3 = {
  A: `2f 0.005 3.913(4) 0.855(13) 0.774(15)
    2f 0.010 3.909(4) 0.838(17) 0.811(13)
    2f 0.015 3.910(3) 0.840(13) 0.807(12)
    2f 0.020 3.913(4) 0.833(15) 0.790(12)
    1s 0.005 3.910(4) 0.871(15) 0.801(17)
    1s 0.010 3.908(3) 0.852(14) 0.805(16)
    1s 0.015 3.913(4) 0.858(18) 0.801(15)
    1s 0.020 3.904(4) 0.871(13) 0.788(21)`,
  B: `2f 0.005 5.897(3) 1.043(18) 2.072(17)
    2f 0.010 5.887(5) 1.105(27) 2.117(28)
    2f 0.015 5.902(6) 1.013(31) 2.088(29)
    2f 0.020 5.900(5) 1.030(27) 2.063(24)
    2f 0.025 5.901(3) 1.011(17) 2.096(17)
    1s 0.005 5.896(4) 1.056(21) 2.051(22)
    1s 0.010 5.897(5) 1.049(25) 2.039(25)
    1s 0.015 5.890(5) 1.077(25) 2.115(23)
    1s 0.020 5.896(5) 1.038(27) 2.052(25)
    1s 0.025 5.895(6) 1.058(32) 2.121(28)`,
};

const potential = { kind: "lj", cutoff: 2.5, tail: true };
const implicit = { kind: "implicit" };

/** 108 atoms can stay crystalline at state B, so every run starts from a liquid that was melted hot. */
const melted = (state: StateName): Record<string, Run> => ({
  [`melt-${state}`]: {
    job: {
      system: { lattice: "fcc", atoms: 108, ...STATES[state], temperature: 2 },
      potential,
      thermostat: implicit,
      dynamics: { equilibrate: 5000, steps: 0 },
    },
  },
  [`liquid-${state}`]: {
    after: `melt-${state}`,
    job: {
      system: { temperature: STATES[state].temperature },
      potential,
      thermostat: implicit,
      dynamics: { equilibrate: 2000, steps: 0 },
    },
  },
});

function run(
  state: StateName,
  timestep: number,
  duration: number,
  tables: object,
  temperature: number = STATES[state].temperature,
): Run {
  const dynamics = {
    integrator: "leapfrog",
    timestep,
    equilibrate: Math.round(15 / timestep),
    steps: Math.round(duration / timestep),
  };
  return { after: `liquid-${state}`, job: { system: { temperature }, potential, dynamics, ...tables } };
}

const COLUMNS = {
  "−U": "potential_energy",
  P: "pressure",
  "T^u": "temperature_u",
  "T^w": "temperature_w",
  "T^v": "temperature",
};

function claimsOf(row: string, { results }: Found, cells: readonly string[], columns: object = COLUMNS): Claim[] {
  return Object.entries(columns).map(([column, name], k) => ({
    row,
    column,
    ours: scaled(results[name], column === "−U" ? -1 : 1),
    published: printed(cells[k], 0.002),
  }));
}

function tables(duration: number): Experiment[] {
  const constantEnergy: Experiment = {
    title: "Table 1: constant energy, state A",
    note: "Four runs at each step, equilibrated at the published T^v.",
    runs: {
      ...melted("A"),
      ...Object.fromEntries(
        rowsOf(TABLE_1).map(([h, ...cells]) => [
          `1-${h}`,
          { ...run("A", Number(h), 60, {}, printed(cells[4]).value), replicas: 4 },
        ]),
      ),
    },
    assess: (found) => ({ claims: rowsOf(TABLE_1).flatMap(([h, ...cells]) => claimsOf(h, found(`1-${h}`), cells)) }),
  };
  const isokinetic = (["A", "B"] as const).map((state): Experiment => {
    const rows = rowsOf(TABLE_2[state]).map(([method, hold, h, ...cells]) => ({
      label: `${method}, T^${hold}, ${h}`,
      name: `2${state}-${method.replace("*", "s")}-${hold}-${h}`,
      method,
      hold,
      h,
      cells,
    }));
    return {
      title: `Table 2${state}: isokinetic, state ${state}`,
      note: "Each row is a thermostat, the temperature that it holds, and a step. The paper gives its temperatures no errors, so they get Table 1's, 0.002.",
      runs: {
        ...melted(state),
        ...Object.fromEntries(
          rows.map(({ name, method, hold, h }) => [
            name,
            run(state, Number(h), duration, { thermostat: { kind: THERMOSTATS[method], hold } }),
          ]),
        ),
      },
      assess: (found) => ({ claims: rows.flatMap(({ label, name, cells }) => claimsOf(label, found(name), cells)) }),
    };
  });
  const sheared = (["A", "B"] as const).map(
    (state): Experiment => ({
      title: `Table 3${state}: shear at a rate of 1, state ${state}`,
      note: "T^v is held. Table 3B lists −U under the heading U.",
      runs: {
        ...melted(state),
        ...Object.fromEntries(
          rowsOf(TABLE_3[state]).map(([scheme, h]) => [
            `3${state}-${scheme}-${h}`,
            run(state, Number(h), duration, { thermostat: implicit, drive: { kind: "shear", rate: 1, scheme } }),
          ]),
        ),
      },
      assess: (found) => ({
        claims: rowsOf(TABLE_3[state]).flatMap(([scheme, h, ...cells]) =>
          claimsOf(`${scheme}, ${h}`, found(`3${state}-${scheme}-${h}`), cells, {
            "−U": "potential_energy",
            P: "pressure",
            η: "viscosity",
          }),
        ),
      }),
    }),
  );
  return [constantEnergy, ...isokinetic, ...sheared];
}

function structure(duration: number): Experiment {
  const cases = [
    ["A", 0.02, undefined],
    ["B", 0.025, undefined],
    ["B", 0.025, { kind: "shear", rate: 1 }],
  ] as const;
  const nameOf = (k: number, h: number): string => `curves-${k}-${h}`;
  const observe = (h: number): object => ({
    rdf: { bins: 60, every: Math.round(0.2 / h) },
    vacf: { every: Math.max(1, Math.round(0.02 / h)), max_time: 1 },
  });
  return {
    title: "Figures 1, 2, 4 and 5: structure and dynamics at a long step",
    note: "The paper finds no difference between the steps. Here that is taken as g(r) nowhere differing by over 0.1.",
    runs: {
      ...melted("A"),
      ...melted("B"),
      ...Object.fromEntries(
        cases.flatMap(([state, long, drive], k) =>
          [0.005, long].map((h) => [
            nameOf(k, h),
            run(state, h, duration, { thermostat: implicit, drive, observe: observe(h) }),
          ]),
        ),
      ),
    },
    assess(found) {
      const labels = cases.map(([state, , drive]) => `state ${state}${drive ? ", sheared" : ""}`);
      const plots = cases.flatMap(([, long], k) =>
        [
          ["rdf", "r (σ)", "g(r)"],
          ["vacf", "lag (τ)", "C(t)/C(0)"],
        ].map(
          ([curve, x, y]): Plot => ({
            title: `${y}, ${labels[k]}`,
            x,
            y,
            series: [0.005, long].map((h) => curveSeries(`h = ${h}`, found(nameOf(k, h)), curve)),
          }),
        ),
      );
      const claims = labels.map((row, k): Claim => {
        const [short, long] = plots[2 * k].series.map(({ points }) => points);
        const gaps = long.map(
          ([, g, error], bin): Value => ({
            value: Math.abs(g - (short[bin]?.[1] ?? Number.NaN)),
            error: Math.hypot(error, short[bin]?.[2] ?? 0),
          }),
        );
        return {
          row,
          column: "largest difference in g",
          ours: gaps.sort((a, b) => b.value - a.value)[0],
          within: [0, 0.1],
        };
      });
      return { claims, plots };
    },
  };
}

const DRIVES = [
  { name: "thermal_conductivity", kind: "heat", key: "field", A: [0.1, 0.2, 0.3], B: [0.1, 0.2, 0.3] },
  { name: "diffusion", kind: "colour", key: "current", A: [0.1, 0.2, 0.3], B: [0.01, 0.02, 0.04] },
  { name: "viscosity", kind: "shear", key: "rate", A: [0.1, 0.2, 0.4], B: [0.05, 0.1, 0.2] },
] as const;

function transport(duration: number): Experiment {
  const cases = (["A", "B"] as const).flatMap((state) =>
    DRIVES.map((drive) => ({ state, ...drive, strengths: drive[state] })),
  );
  const step = { A: 0.015, B: 0.02 };
  return {
    title: "Figures 3 and 6: transport coefficients at zero field",
    note: "A straight line through three strengths of each drive, beside the Green–Kubo integral of an undriven run. The paper finds that they agree for diffusion; the same is asked here of all three. Its κ has no error, so it gets the gap to Evans's 6.55.",
    runs: {
      ...melted("A"),
      ...melted("B"),
      ...Object.fromEntries(
        (["A", "B"] as const).map((state) => [
          `still-${state}`,
          run(state, step[state], 2.5 * duration, {
            thermostat: implicit,
            observe: { vacf: {}, viscosity: {}, conductivity: {} },
          }),
        ]),
      ),
      ...Object.fromEntries(
        cases.flatMap(({ state, kind, key, strengths }) =>
          strengths.map((strength) => [
            `${kind}-${state}-${strength}`,
            run(state, step[state], duration, { thermostat: implicit, drive: { kind, [key]: strength } }),
          ]),
        ),
      ),
    },
    assess(found) {
      const assessed = cases.map(({ state, name, kind, key, strengths }) => {
        const points = strengths.map((strength) => found(`${kind}-${state}-${strength}`).results[name]);
        const zero = points.every((point) => point?.error)
          ? interceptOf(
              strengths,
              points.map((point) => ({ value: point?.value ?? 0, error: point?.error ?? 0 })),
            )
          : undefined;
        const still = found(`still-${state}`).results[`${name}_green_kubo`];
        const row = `${name}, state ${state}`;
        const claims: Claim[] = [
          {
            row,
            column: "driven",
            ours: zero,
            published: state === "B" && kind === "heat" ? printed("6.53(2)") : undefined,
          },
          { row, column: "Green–Kubo", ours: still },
          { row, column: "ratio", ours: ratio(zero, still), published: { value: 1, error: null } },
        ];
        return {
          claims,
          plot: {
            title: row,
            x: `drive.${key}`,
            y: `${name} (reduced units)`,
            series: [
              marks(
                "driven",
                strengths.map((strength, k) => [strength, points[k]]),
              ),
              marks("Green–Kubo", [[0, still]]),
            ],
          },
        };
      });
      return { claims: assessed.flatMap(({ claims }) => claims), plots: assessed.map(({ plot }) => plot) };
    },
  };
}

export const macgowanHeyes: Paper = {
  title: "MacGowan and Heyes (1988): large time steps",
  experiments: (quick) => [...tables(quick ? 60 : 180), structure(quick ? 60 : 180), transport(quick ? 400 : 3000)],
};
