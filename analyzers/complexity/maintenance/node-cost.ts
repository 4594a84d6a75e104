/** The cost of an update at a node as a function of ε: the least over its programs. */
import Fraction from 'fraction.js';
import { members, unionAt, within } from '../bits.js';
import type { Budget } from '../budget.js';
import {
  ALL_THRESHOLDS,
  atMost,
  lineOver,
  lower,
  restrict,
  TOLERANCE,
  valueAt,
  type Curve,
} from './curve.js';
import type { Join, Split } from './join.js';
import { programsOf, solveProgram, type Program, type Update } from './programs.js';

/** A cover's cost. It is a bound at every ε, and the program's value where the cover is best. */
interface Tangent {
  constant: Fraction;
  slope: Fraction;
}

export interface NodeCosts {
  /** Tries orders until the cost is nowhere above `enough`, whose domain the result has. */
  least(update: Update, split: Split, enough: Curve): Curve;
  programAt(update: Update, split: Split, epsilon: number): Program;
}

/** Drops the constraints that another one implies at every ε. */
function essential(program: Program): Program {
  const constraints = program.constraints.filter(
    (own, i, all) =>
      !all.some(
        (other, j) =>
          (other.kind === own.kind
            ? own.vertices !== other.vertices || j < i
            : own.kind === 'rows') && within(own.vertices, other.vertices),
      ),
  );
  return { ...program, constraints };
}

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
  const curves = new Map<string, Curve>();
  const updates = new Map<string, { cost?: Curve; untried?: Generator<Program> }>();
  const hasKeys = join.keys.some((keys) => keys.length);
  const size = BigInt(join.vertices.length);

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

  function curveOf(program: Program): Curve {
    budget.spend(3 + program.constraints.length / 2);
    const signature = signatureOf(program);
    let curve = curves.get(signature);
    if (!curve) {
      const left = tangentAt(program, new Fraction(0));
      const right = tangentAt(program, new Fraction(1));
      curve = [left, ...between(program, left, right), right]
        .map(({ constant, slope }) => lineOver(ALL_THRESHOLDS, constant.valueOf(), slope.valueOf()))
        .reduce(lower);
      curves.set(signature, curve);
    }
    return curve;
  }

  return {
    least(update, split, enough) {
      const { atoms, vertices, atom } = update;
      const row = join.edges[atom]!;
      if (within(vertices, row)) return lineOver(enough, 0);
      budget.spend(2);
      // Many nodes and configurations pose the same programs: the key holds only what they see.
      const open = vertices & ~row;
      const near = hasKeys ? atoms : atoms & unionAt(join.holders, open);
      const light = split.light & (vertices | row) & unionAt(join.edges, near);
      const key =
        ((((((near << size) | open) << size) | light) << size) | (split.heavy & open)).toString(
          32,
        ) + (hasKeys ? ` ${atom}` : '');
      let entry = updates.get(key);
      if (!entry) updates.set(key, (entry = { untried: programsOf(join, update, split, budget) }));
      while (entry.untried && !(entry.cost && atMost(restrict(entry.cost, enough), enough))) {
        const next = entry.untried.next();
        if (next.done) entry.untried = undefined;
        else {
          const cost = curveOf(essential(next.value));
          entry.cost = lower(entry.cost ?? cost, cost);
        }
      }
      return restrict(entry.cost!, enough);
    },

    programAt(update, split, epsilon) {
      const rated = [...programsOf(join, update, split, budget)].map((program) => ({
        program,
        cost: valueAt(curveOf(essential(program)), epsilon),
      }));
      return rated.reduce((best, each) => (each.cost < best.cost - TOLERANCE ? each : best))
        .program;
    },
  };
}
