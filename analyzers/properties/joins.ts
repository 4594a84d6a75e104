/** The facts of a join, from those of its sides. */
import type { Expr, Join } from '../algebra/model.js';
import { conjuncts, outerColumns } from '../algebra/walk.js';
import { type Dependency, freshTerm, type Term } from './dependencies.js';
import { determinants } from './expressions.js';
import { avoiding, type Knowledge, learn, worstChance } from './knowledge.js';
import { consequencesOf, equatedBy } from './predicates.js';

const given = (term: Term, dependencies: Dependency[]): Dependency[] =>
  dependencies.map(({ from, to }) => ({ from: [...from, term], to }));

/** A side that is evaluated anew for each row of the other. */
const perRowOf = (other: Knowledge, side: Knowledge): Knowledge => ({
  ...side,
  dependencies: given(other.row, side.dependencies),
  lax: given(other.row, side.lax),
});

function product(left: Knowledge, right: Knowledge): Knowledge {
  const row = freshTerm();
  const rows = [left.row, right.row];
  return {
    columns: [...left.columns, ...right.columns],
    row,
    terms: new Set([row, ...left.terms, ...right.terms]),
    present: new Set([row, ...left.present, ...right.present]),
    dependencies: [
      ...left.dependencies,
      ...right.dependencies,
      { from: rows, to: [row] },
      { from: [row], to: rows },
    ],
    lax: [...left.lax, ...right.lax],
    literals: new Map([...left.literals, ...right.literals]),
    chance: worstChance(left.chance, right.chance),
  };
}

/**
 * A side with rows of NULLs added. The term `matched` tells those from the real ones, which a
 * dependency needs unless one of its terms is never NULL in a real row.
 */
function padded(side: Knowledge, matched: Term): Knowledge {
  const tells = (term: Term) => side.present.has(term);
  return {
    ...side,
    terms: new Set([...side.terms, matched]),
    present: new Set(),
    dependencies: [
      ...side.dependencies.flatMap((d) => (d.from.some(tells) ? [d] : given(matched, [d]))),
      ...[...side.present].map((term) => ({ from: [term], to: [matched] })),
    ],
    literals: new Map(),
  };
}

/** The terms of the kept side that decide whether its row finds a match. */
function matchDeterminants(on: Expr, kept: Knowledge): Term[] | undefined {
  const own = new Set(kept.columns.map((column) => column.id));
  const parts = conjuncts(on).flatMap((conjunct) => {
    const [pair] = equatedBy(conjunct);
    if (!pair || conjunct.args[0]?.kind === 'row') return [determinants(conjunct, kept)];
    return pair.map((side) =>
      side.kind === 'column' ? [side.id].filter((id) => own.has(id)) : determinants(side, kept),
    );
  });
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

function oneSided(kept: Knowledge, optional: Knowledge, on: Expr, repeats: boolean): Knowledge {
  const { dependencies, present } = consequencesOf(on, product(kept, optional));
  const isOptional = (term: Term) => optional.terms.has(term);
  const matched = freshTerm();
  const real = learn(optional, [], present.filter(isOptional));
  const deciding = repeats ? matchDeterminants(on, kept) : undefined;
  return learn(
    product(kept, padded(real, matched)),
    [
      ...given(
        matched,
        dependencies.filter(({ to }) => to.every(isOptional)),
      ),
      { from: [kept.row], to: [matched] },
      ...(deciding ? [{ from: deciding, to: [matched] }] : []),
    ],
    [],
  );
}

export function joinKnowledge(join: Join, leftSide: Knowledge, rightSide: Knowledge): Knowledge {
  let right = avoiding(rightSide, leftSide.terms);
  let left = avoiding(leftSide, right.terms);
  const outer = outerColumns(join.right);
  const lateral = left.columns.some((column) => outer.has(column.id));
  const repeats = !lateral && worstChance(left.chance, right.chance) === 'nothing';
  // A nested loop may evaluate either side again, and draw other random values.
  if (lateral || right.chance === 'values') right = perRowOf(left, right);
  if (left.chance === 'values') left = perRowOf(right, left);
  switch (join.type) {
    case 'inner': {
      const both = product(left, right);
      const { dependencies, present } = consequencesOf(join.on, both);
      return learn(both, dependencies, present);
    }
    case 'left':
      return oneSided(left, right, join.on, repeats);
    case 'right':
      return {
        ...oneSided(right, left, join.on, repeats),
        columns: [...left.columns, ...right.columns],
      };
    case 'full':
      return product(padded(left, freshTerm()), padded(right, freshTerm()));
  }
}
