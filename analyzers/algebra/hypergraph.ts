/** Finds the join core of each block of a view. */
import { displayName, type Catalog } from '../catalog/model.js';
import { ref, TRUE } from './build.js';
import type { Beyond, CoreAtom, CoreVariable, JoinCore } from './core.js';
import { beyondAggregate, beyondAtom, beyondCondition } from './cores/beyond.js';
import { flattenBlock, spanAt, type Block, type Place } from './cores/block.js';
import { plainColumn, sortConditions, type Equalities } from './cores/equalities.js';
import type { Aggregate, ColumnId, Expr, Relation, ResolvedView } from './model.js';
import { reduceOuterJoins } from './outer-joins.js';
import { UNKNOWN } from './types.js';
import { columnsOf, columnsUsed, inputsOf, mapExprs, outerColumns } from './walk.js';

export type { Beyond, BeyondKind, CoreAtom, CoreVariable, JoinCore } from './core.js';

/** What a block's surroundings decide about it. */
interface Setting {
  role: JoinCore['role'];
  place: Place;
  /** The positions of the outputs that each read fixes. */
  inputs: number[];
  distinct: boolean;
  /** Only whether it has a row matters. */
  headless?: boolean;
  beyond: Beyond[];
}

/** Hands out names, numbering those that are taken. */
function uniqueNames(): (...wishes: string[]) => string {
  const taken = new Set<string>();
  return (...wishes) => {
    let name = wishes.find((wish) => !taken.has(wish));
    for (let n = 2; name === undefined || taken.has(name); n++) name = `${wishes.at(-1)}_${n}`;
    taken.add(name);
    return name;
  };
}

function atomsOf({ leaves }: Block): CoreAtom[] {
  const unique = uniqueNames();
  return leaves.map(({ source, alias, optional, place }) => {
    const own = 'alias' in source ? source.alias : undefined;
    const fallback =
      source.kind === 'recursive' ? source.name : source.kind === 'values' ? 'values' : 'subquery';
    const name =
      own === undefined
        ? unique(alias ?? fallback)
        : unique(own, ...(alias ? [`${alias}.${own}`] : []));
    const table =
      source.kind === 'scan' ? source.table : source.kind === 'opaque' ? source.name : undefined;
    const columns = columnsOf(source).map((column) => ({ column }));
    return {
      name,
      source,
      relation: table ? displayName(table) : `(${name})`,
      variables: [],
      columns,
      optional,
      span: place.span,
    };
  });
}

/** Makes a variable of each class of `used` columns that is not constant, and tells the atoms. */
function bindVariables(
  atoms: CoreAtom[],
  used: ReadonlySet<ColumnId>,
  { classOf, constants }: Equalities,
) {
  const classes = new Map<ColumnId, CoreVariable>();
  for (const atom of atoms) {
    for (const entry of atom.columns) {
      const root = classOf(entry.column.id);
      if (constants.has(root)) entry.constant = constants.get(root);
      else if (used.has(entry.column.id)) {
        if (!classes.has(root)) classes.set(root, { name: '', members: [] });
        classes.get(root)!.members.push({ atom: atom.name, column: entry.column });
      }
    }
  }
  // `customer_id` says more than the `id` that it equals, and a name that two share says too little.
  const telling = ({ members }: CoreVariable) =>
    members.reduce((best, each) =>
      each.column.name.length > best.column.name.length ? each : best,
    );
  const counts = new Map<string, number>();
  for (const { column } of [...classes.values()].map(telling))
    counts.set(column.name, (counts.get(column.name) ?? 0) + 1);
  const unique = uniqueNames();
  for (const variable of classes.values()) {
    const { atom, column } = telling(variable);
    variable.name = unique(counts.get(column.name) === 1 ? column.name : `${atom}.${column.name}`);
  }
  for (const atom of atoms) {
    for (const entry of atom.columns) {
      const variable = used.has(entry.column.id)
        ? classes.get(classOf(entry.column.id))
        : undefined;
      if (variable) entry.variable = variable.name;
    }
    atom.variables = [...new Set(atom.columns.flatMap(({ variable }) => variable ?? []))];
  }
  return classes;
}

/** What grouping and DISTINCT add, beyond choosing the free variables. */
function beyondHead(
  block: Block,
  grouping: Aggregate | undefined,
  compared: Expr[] | undefined,
  place: Place,
): Beyond[] {
  const at = block.aggregate?.place ?? block.compared?.place ?? place;
  const keys = grouping ? grouping.keys.map(({ expr }) => expr) : (compared ?? []);
  const plain = new Set(keys.map(plainColumn));
  const found = keys
    .filter((key) => [...columnsUsed(key)].some((id) => !plain.has(id)))
    .map((key): Beyond => ({
      kind: 'expression-key',
      construct: 'a key that is an expression',
      span: spanAt(at, key.span),
    }));
  if (grouping?.sets)
    found.push({
      kind: 'grouping-sets',
      construct: 'GROUPING SETS',
      span: spanAt(at, grouping.span),
    });
  const shown = new Set(compared?.map(plainColumn));
  if (grouping && compared && grouping.keys.some(({ expr }) => !shown.has(plainColumn(expr)))) {
    found.push({ kind: 'derived-table', construct: 'DISTINCT over groups', span: place.span });
  }
  return found;
}

function coreOf(relation: Relation, block: Block, setting: Setting): JoinCore {
  const { expand } = block;
  const atoms = atomsOf(block);
  const homes = new Map(
    atoms.flatMap(({ name, columns }) => columns.map(({ column }) => [column.id, name] as const)),
  );
  const atomsRead = (expr: Expr) => [
    ...new Set([...columnsUsed(expr)].flatMap((id) => homes.get(id) ?? [])),
  ];
  const outer = outerColumns(relation);
  const conditions = block.conditions.map((condition) => ({
    ...condition,
    expr: expand(condition.expr),
  }));
  const equalities = sortConditions(conditions, new Set(homes.keys()), outer);

  const outputs = setting.headless
    ? []
    : columnsOf(relation).map((column) => ({ column, expr: expand(ref(column)) }));
  const grouping = block.aggregate && (mapExprs(block.aggregate.operator, expand) as Aggregate);
  const shown = outputs.map(({ expr }) => expr);
  const compared =
    block.compared?.exprs.map(expand) ?? (setting.distinct && !grouping ? shown : undefined);
  const head = grouping?.keys.map(({ expr }) => expr) ?? compared ?? shown;
  const idsIn = (exprs: Expr[]) => exprs.flatMap((expr) => [...columnsUsed(expr)]);
  const lateral = atoms.flatMap(({ source }) =>
    [...outerColumns(source)].map((id) => expand(ref({ id, name: '', type: UNKNOWN }))),
  );
  const used = new Set([
    ...idsIn([...block.exprs.map(expand), ...head, ...shown, ...lateral]),
    ...equalities.equatedColumns,
  ]);
  const classes = bindVariables(atoms, used, equalities);
  const variablesOf = (ids: ColumnId[]) => [
    ...new Set(ids.flatMap((id) => classes.get(equalities.classOf(id))?.name ?? [])),
  ];
  const fixed = setting.inputs.flatMap((i) => plainColumn(shown[i] ?? TRUE) ?? []);
  const inputIds = [...fixed, ...equalities.correlated];

  const isCorrelated = (expr: Expr) => [...columnsUsed(expr)].some((id) => outer.has(id));
  return {
    role: setting.role,
    relation,
    span: setting.place.span,
    atoms,
    variables: [...classes.values()],
    free: variablesOf([...idsIn(head), ...inputIds]),
    inputs: variablesOf(inputIds),
    grouped: grouping !== undefined,
    distinct: block.distinct || (setting.distinct && !grouping),
    beyond: [
      ...setting.beyond,
      ...block.beyond,
      ...atoms.flatMap(({ source, span }) => beyondAtom(source, span)),
      ...equalities.rest.flatMap((condition) =>
        beyondCondition(condition, atomsRead, isCorrelated(condition.expr)),
      ),
      ...(grouping?.aggregates.flatMap((call) =>
        beyondAggregate(call, block.aggregate!.place, atomsRead),
      ) ?? []),
      ...beyondHead(block, grouping, compared, setting.place),
    ],
    aggregates: grouping?.aggregates ?? [],
    outputs,
    predicates: equalities.rest.map(({ expr }) => ({ expr, atoms: atomsRead(expr) })),
    order: block.order && {
      ...block.order,
      keys: block.order.keys.map((key) => ({ ...key, expression: expand(key.expression) })),
    },
  };
}

function branchCores(operation: Relation, setting: Setting): JoinCore[] {
  const { role, place, distinct, beyond } = setting;
  const own = beyondAtom(operation, place.span);
  const isNew = !beyond.some(
    ({ kind, construct }) => kind === own[0]!.kind && construct === own[0]!.construct,
  );
  return inputsOf(operation).flatMap((side) =>
    coresOf(side, {
      ...setting,
      role: role === 'main' ? 'branch' : role,
      headless: false,
      distinct: distinct || ('all' in operation && !operation.all),
      beyond: isNew ? [...beyond, ...own] : beyond,
    }),
  );
}

const hasBranches = (relation: Relation): boolean =>
  relation.kind === 'set' || relation.kind === 'recursive';

function coresOf(relation: Relation, setting: Setting): JoinCore[] {
  const block = flattenBlock(relation, setting.place);
  const nested = (role: Setting['role'], place: Place): Setting => ({
    role,
    place,
    inputs: [],
    distinct: false,
    beyond: [],
  });
  const subqueries = block.subqueries.flatMap(({ query, mode, place }) =>
    coresOf(query, {
      ...nested('subquery', place),
      distinct: mode !== 'scalar' && mode !== 'array',
      headless: mode === 'exists',
    }),
  );
  const [sole, second] = block.leaves;
  if (sole && !second && hasBranches(sole.source) && !block.aggregate && !block.compared) {
    // A block that only passes a set operation's rows on has no join of its own to describe.
    const ids = columnsOf(sole.source).map(({ id }) => id);
    const columns = columnsOf(relation);
    const inputs = setting.inputs
      .map((i) => ids.indexOf(plainColumn(block.expand(ref(columns[i]!))) ?? -1))
      .filter((i) => i >= 0);
    const beyond = [...setting.beyond, ...block.beyond];
    return [
      ...branchCores(sole.source, { ...setting, place: sole.place, inputs, beyond }),
      ...subqueries,
    ];
  }
  const derived = block.leaves
    .filter(({ source }) => inputsOf(source).length)
    .flatMap(({ source, place }) => coresOf(source, nested('derived', place)));
  return [coreOf(relation, block, setting), ...derived, ...subqueries];
}

/** The main block comes first; or the branches, if the view is a set operation. */
export function joinCoresOf(
  _catalog: Catalog,
  { view, relation, columns }: ResolvedView,
): JoinCore[] {
  const inputs = columns.flatMap(({ name }, i) =>
    view.annotations.input?.includes(name) ? i : [],
  );
  const place = { span: view.query.span, inlined: false };
  return coresOf(reduceOuterJoins(relation), {
    role: 'main',
    place,
    inputs,
    distinct: false,
    beyond: [],
  });
}
