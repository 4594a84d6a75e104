/** The name that PostgreSQL gives a column that has no AS. */
import type * as pg from 'libpg-query';
import { all, as, strings } from './names.js';

/** A weak name, such as a cast's type, gives way to that of an enclosing cast or CASE. */
interface Label {
  name: string | undefined;
  weak?: boolean;
}

const FIXED: Record<string, string> = {
  A_ArrayExpr: 'array',
  RowExpr: 'row',
  CoalesceExpr: 'coalesce',
  GroupingFunc: 'grouping',
  XmlSerialize: 'xmlserialize',
  JsonParseExpr: 'json',
  JsonScalarExpr: 'json_scalar',
  JsonSerializeExpr: 'json_serialize',
  JsonObjectConstructor: 'json_object',
  JsonArrayConstructor: 'json_array',
  JsonArrayQueryConstructor: 'json_array',
  JsonObjectAgg: 'json_objectagg',
  JsonArrayAgg: 'json_arrayagg',
};

function firstColumn(select: pg.SelectStmt): string | undefined {
  while (select.larg) select = select.larg;
  if (select.valuesLists) return 'column1';
  const [target] = all('ResTarget', select.targetList);
  // Which column `*` stands for takes the catalog to tell.
  if (as('ColumnRef', target?.val)?.fields?.some((field) => 'A_Star' in field)) return '?column?';
  return target?.name ?? labelOf(target?.val) ?? '?column?';
}

function figure(node: pg.Node | undefined): Label {
  if (!node) return { name: undefined };
  const orElse = (inner: pg.Node | undefined, name: string | undefined): Label => {
    const label = figure(inner);
    return label.name !== undefined && !label.weak ? label : { name, weak: true };
  };
  if ('ColumnRef' in node) return { name: strings(node.ColumnRef.fields).at(-1) };
  if ('FuncCall' in node) return { name: strings(node.FuncCall.funcname).at(-1) };
  if ('A_Indirection' in node) {
    const name = strings(node.A_Indirection.indirection).at(-1);
    return name === undefined ? figure(node.A_Indirection.arg) : { name };
  }
  if ('TypeCast' in node) {
    return orElse(node.TypeCast.arg, strings(node.TypeCast.typeName?.names).at(-1));
  }
  if ('CaseExpr' in node) return orElse(node.CaseExpr.defresult, 'case');
  if ('CollateClause' in node) return figure(node.CollateClause.arg);
  if ('A_Expr' in node) return { name: node.A_Expr.kind === 'AEXPR_NULLIF' ? 'nullif' : undefined };
  if ('SubLink' in node) {
    const { subLinkType, subselect } = node.SubLink;
    if (subLinkType === 'EXPR_SUBLINK') return { name: firstColumn(as('SelectStmt', subselect)!) };
    return { name: /^(EXISTS|ARRAY)_/.exec(subLinkType!)?.[1]?.toLowerCase() };
  }
  const operation = (
    as('MinMaxExpr', node) ??
    as('SQLValueFunction', node) ??
    as('XmlExpr', node) ??
    as('JsonFuncExpr', node)
  )?.op;
  if (operation && operation !== 'IS_DOCUMENT') {
    return { name: operation.replace(/^(?:IS|SVFOP)_|_(?:N|OP)$/g, '').toLowerCase() };
  }
  return { name: FIXED[Object.keys(node)[0]!] };
}

export const labelOf = (node: pg.Node | undefined): string | undefined => figure(node).name;
