/** The conditional lower bounds whose theorems apply to a block that is the whole view. */
import { freeConnexity } from './acyclicity.js';
import { admitsAnyData, filledVariables, restrictsData } from './any-data.js';
import { scanOf, type Block } from './blocks.js';
import { accessClass } from './fracture.js';
import { determinedBy } from './keys.js';
import type { LowerBound } from './model.js';
import type { JoinQuery, Variable } from './query.js';
import { unsafePath } from './safe-paths.js';

const CONDITIONS = [
  'No table is joined with itself.',
  'Any rows that the declared keys allow can occur, and the tables are not restricted further.',
];

const STATIC_PAPER =
  'Kara, Luo, Nikolic, Olteanu and Zhang, Tractable Conjunctive Queries over Static and Dynamic Relations, Theorem 1';

/** The proofs fill the tables with arbitrary matrices, and delete from them. */
function theoremsApply({ core, atoms, query, references }: Block, head: Variable[]): boolean {
  return (
    !core.beyond.length &&
    !references.length &&
    atoms.every((atom) => scanOf(atom) && !scanOf(atom)?.table.annotations.insertOnly) &&
    admitsAnyData(query, head) &&
    !restrictsData(core, [], filledVariables(query, query.free))
  );
}

export function lowerBoundsOf(block: Block): LowerBound[] {
  const { atoms, free, inputs } = block.query;
  // Rows with duplicates can be listed without merging them: only telling whether there is one is hard.
  const merges = block.core.grouped || block.core.distinct;
  const head = merges ? determinedBy(atoms, free) : inputs;
  if (!theoremsApply(block, head)) return [];
  // An input that is a key finds its row at once, and so fixes more than the theorem assumes.
  if (determinedBy(atoms, inputs).length > inputs.length) return [];
  const query: JoinQuery = { atoms, free: head, inputs };

  if (atoms.every((atom) => atom.dynamic)) {
    if (accessClass(query).class === 'CQAP0') return [];
    return [
      {
        conjecture: 'OMv',
        statement:
          'No algorithm has both an amortised update time and a delay between result rows of O(N^(1/2−γ)) for any γ > 0, unless the Online Matrix-Vector Multiplication conjecture fails.',
        conditions: [...CONDITIONS, 'Rows are inserted into and deleted from every table.'],
        source:
          'Kara, Nikolic, Olteanu and Zhang, Conjunctive Queries with Free Access Patterns Under Updates, Theorem 14',
      },
    ];
  }
  if (inputs.length) return [];
  const connex = freeConnexity(query);
  const conjecture = unsafePath(query) ? 'OMv' : !connex.holds && connex.cause === 'head' && 'BMM';
  if (!conjecture) return [];
  const name =
    conjecture === 'OMv' ? 'Online Matrix-Vector Multiplication' : 'Boolean Matrix Multiplication';
  return [
    {
      conjecture,
      statement: `No algorithm has O(N) preprocessing, constant update time and constant delay between result rows, unless the ${name} conjecture fails.`,
      conditions: [
        ...CONDITIONS,
        'Rows are inserted into and deleted from every table that is not static.',
      ],
      source: STATIC_PAPER,
    },
  ];
}
