import { InputError, nonNegative, oneOf, positive } from "../errors.js";
import { checkNames } from "../system/species.js";
import type { System } from "../system/system.js";

export const MIXING_RULES = ["lorentz-berthelot", "geometric"] as const;

export interface SizeAndDepth {
  readonly sigma?: number;
  readonly epsilon?: number;
}

export interface PairOverride extends SizeAndDepth {
  readonly species: readonly [string, string];
}

/** `sigma` and `epsilon` serve every species that has none of its own. In reduced units they default to 1. */
export interface MixingOptions<Pair extends PairOverride = PairOverride> extends SizeAndDepth {
  readonly species?: Readonly<Record<string, SizeAndDepth>>;
  /** Both take the geometric mean of ε. Lorentz–Berthelot, the default, takes the arithmetic mean of σ. */
  readonly mixing?: (typeof MIXING_RULES)[number];
  /** Pairs that do not follow the rule. */
  readonly pairs?: readonly Pair[];
}

export interface MixedPair<Pair> extends Required<SizeAndDepth> {
  readonly override?: Pair;
}

function ownParameters(options: MixingOptions, system: System): Required<SizeAndDepth>[] {
  const given = new Map(Object.entries(options.species ?? {}));
  return system.species.map(({ name }) => {
    const find = (key: keyof SizeAndDepth, check: typeof positive): number => {
      const own = given.get(name)?.[key];
      if (own !== undefined) return check(`species.${name}.${key}`, own);
      const like = options.pairs?.find((pair) => pair.species.every((member) => member === name))?.[key];
      const filed = system.declared.pairs?.find((pair) => pair.species.every((member) => member === name));
      // A file may give an atom that feels nothing no size either.
      const value =
        like ??
        options[key] ??
        (key === "sigma" && filed?.epsilon === 0 ? filed.sigma || undefined : filed?.[key]) ??
        (system.units === "lj" ? 1 : undefined);
      if (value !== undefined) return check(`potential.${key}`, value);
      throw new InputError(`Real units need potential.${key}, or species.${name}.${key}.`, "potential");
    };
    return { sigma: find("sigma", positive), epsilon: find("epsilon", nonNegative) };
  });
}

/** σ and ε for each ordered pair of the system's species. */
export function mixPairs<Pair extends PairOverride>(options: MixingOptions<Pair>, system: System): MixedPair<Pair>[] {
  const names = system.species.map(({ name }) => name);
  const rule = oneOf("potential.mixing", options.mixing ?? "lorentz-berthelot", MIXING_RULES);
  checkNames(Object.keys(options.species ?? {}), names, (name) => `species.${name}`);
  const overrides = new Map<number, Pair>();
  for (const pair of options.pairs ?? []) {
    checkNames(pair.species, names, () => "potential.pairs");
    const [a, b] = pair.species.map((name) => names.indexOf(name));
    if (overrides.has(a * names.length + b)) {
      throw new InputError(`The pair ${pair.species.join("–")} is given twice. Keep one.`, "potential.pairs");
    }
    overrides.set(a * names.length + b, pair).set(b * names.length + a, pair);
  }
  const own = ownParameters(options, system);
  return own.flatMap((first, a) =>
    own.map((second, b) => {
      const override = overrides.get(a * names.length + b);
      const filed = system.declared.pairs?.find(
        ({ species }) => a !== b && species.includes(names[a]) && species.includes(names[b]),
      );
      const sigma = rule === "geometric" ? Math.sqrt(first.sigma * second.sigma) : (first.sigma + second.sigma) / 2;
      return {
        sigma: positive("potential.pairs.sigma", override?.sigma ?? (filed?.sigma || sigma)),
        epsilon: nonNegative(
          "potential.pairs.epsilon",
          override?.epsilon ?? filed?.epsilon ?? Math.sqrt(first.epsilon * second.epsilon),
        ),
        override,
      };
    }),
  );
}
