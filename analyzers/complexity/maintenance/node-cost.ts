/** The cost of an update at a node as a function of ε: the least over its programs. */
import Fraction from 'fraction.js';
import { members, within } from '../bits.js';
import type { Budget } from '../budget.js';
import { atMost, lineOver, lower, type Curve } from './curve.js';
import type { Join, Split } from './join.js';
import {
  programsOf,
  solveProgram,
  type Constraint,
  type Program,
  type Update,
} from './programs.js';

/** A cover's cost. It is a bound at every ε, and the program's value where the cover is best. */
interface Tangent {
  constant: Fraction;
  slope: Fraction;
}

export interface NodeCosts {
  /** Stops at the first program that is nowhere above `enough`, whose domain the result has. */
  least(update: Update, split: Split, enough: Curve): { cost: Curve; program: Program };
}

/** Drops the constraints that another one implies at every ε. */
const essential = (constraints: Constraint[]): Constraint[] =>
  constraints.filter(
    (own, i) =>
      !constraints.some(
        (other, j) =>
          within(own.vertices, other.vertices) &&
          (other.kind === own.kind
            ? own.vertices !== other.vertices || j < i
            : own.kind === 'rows'),
      ),
  );

/** The same for programs that differ only in the numbers of their vertices. */
function signatureOf({ unknowns, constraints }: Program): string {
  const place: number[] = [];
  members(unknowns).forEach((vertex, column) => (place[vertex] = 2 ** column));
  const rows = constraints.map(
    ({ kind, vertices }) => kind[0]! + members(vertices).reduce((sum, v) => sum + place[v]!, 0),
  );
  return rows.sort().join('');
}

/** For joins of at most 53 vertices, which is what a signature can hold. */
export function nodeCosts(join: Join, budget: Budget): NodeCosts {
  const known = new Map<string, { constant: number; slope: number }[]>();

  function tangentAt(program: Program, epsilon: Fraction): Tangent {
    const { weights, work } = solveProgram(program, epsilon);
    budget.spend(15 + work / 8);
    const total = { rows: new Fraction(0), light: new Fraction(0), heavy: new Fraction(0) };
    program.constraints.forEach(({ kind }, row) => {
      if (weights[row]!.n) total[kind] = total[kind].add(weights[row]!);
    });
    return { constant: total.rows.add(total.heavy), slope: total.light.sub(total.heavy) };
  }

  /** The value is concave in ε, so any further piece lies below the point where two tangents meet. */
  function between(program: Program, left: Tangent, right: Tangent): Tangent[] {
    if (left.slope.lte(right.slope)) return [];
    const epsilon = right.constant.sub(left.constant).div(left.slope.sub(right.slope));
    const middle = tangentAt(program, epsilon);
    const at = ({ constant, slope }: Tangent) => constant.add(slope.mul(epsilon));
    if (at(middle).equals(at(left))) return [];
    return [...between(program, left, middle), middle, ...between(program, middle, right)];
  }

  function curveOf(full: Program, domain: Curve): Curve {
    budget.spend(6 + full.constraints.length);
    const program = { ...full, constraints: essential(full.constraints) };
    const signature = signatureOf(program);
    let lines = known.get(signature);
    if (!lines) {
      const left = tangentAt(program, new Fraction(0));
      const right = tangentAt(program, new Fraction(1));
      lines = [left, ...between(program, left, right), right].map(({ constant, slope }) => ({
        constant: constant.valueOf(),
        slope: slope.valueOf(),
      }));
      known.set(signature, lines);
    }
    return lines.map(({ constant, slope }) => lineOver(domain, constant, slope)).reduce(lower);
  }

  return {
    least(update, split, enough) {
      let best: { cost: Curve; program: Program } | undefined;
      for (const program of programsOf(join, update, split, budget)) {
        const cost = curveOf(program, enough);
        if (!best || !atMost(best.cost, cost))
          best = { cost: lower(best?.cost ?? cost, cost), program };
        if (atMost(best.cost, enough)) break;
      }
      return best!;
    },
  };
}
