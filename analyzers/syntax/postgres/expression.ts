/** Converts the parser's expressions. What has no form of its own is a template, or unsupported. */
import type * as pg from 'libpg-query';
import type { CommonForm, Expression, SubqueryMode, Test } from '../query.js';
import { convertCall } from './call.js';
import { labelOf } from './label.js';
import { convertLiteral } from './literal.js';
import { UNSET_VARIABLE } from './locator.js';
import { all, as, intervalEnd, strings, typeEnd, typeName } from './names.js';
import { convertOperator } from './operator.js';
import type { Scope } from './scope.js';
import { hollowOut, templateOf } from './template.js';

function convertName({ fields = [], location }: pg.ColumnRef, { at }: Scope): Expression {
  const first = at.at(location);
  const path = strings(fields);
  const span = at.span(first, Math.min(at.nameEnd(first), first + 2 * (fields.length - 1)));
  if (path[0]?.startsWith(UNSET_VARIABLE)) {
    return { kind: 'unsupported', construct: 'a psql variable', args: [], span };
  }
  return { kind: path.length < fields.length ? 'star' : 'name', path, args: [], span };
}

function convertCast(cast: pg.TypeCast, scope: Scope, near: number): Expression {
  const { at } = scope;
  const isPrefix = cast.location === -1;
  const type = cast.typeName!.location === -1 ? near : at.at(cast.typeName!.location);
  const first = isPrefix ? type : at.at(cast.location);
  const args = [scope.expression(cast.arg!, first)];
  let last = isPrefix ? at.last(args[0]!.span) : typeEnd(type, at);
  if (isPrefix && at.text(type) === 'interval') last = intervalEnd(last, at);
  return { kind: 'cast', to: typeName(cast.typeName!), args, span: at.span(first, last, args) };
}

function convertCase(node: pg.CaseExpr, scope: Scope): Expression {
  const { at } = scope;
  const branches = all('CaseWhen', node.args).flatMap(({ expr, result }) => [expr, result]);
  const args = [node.arg, ...branches, node.defresult].flatMap((part) =>
    part ? [scope.expression(part)] : [],
  );
  const last = at.find(at.last(args.at(-1)!.span) + 1, 'end');
  if (!node.defresult) args.push(convertLiteral({ isnull: true, location: -1 }, at, last));
  const span = at.span(at.at(node.location), last);
  return { kind: 'case', hasOperand: node.arg !== undefined, args, span };
}

const MODES: Partial<Record<pg.SubLinkType, SubqueryMode>> = {
  EXISTS_SUBLINK: 'exists',
  ALL_SUBLINK: 'all',
  ANY_SUBLINK: 'any',
  ARRAY_SUBLINK: 'array',
};

function convertSubquery(link: pg.SubLink, scope: Scope): Expression {
  const { at } = scope;
  const token = at.at(link.location);
  const mode = MODES[link.subLinkType!] ?? 'scalar';
  const left = link.testexpr && scope.expression(link.testexpr);
  const open = at.find(at.text(token) === 'operator' ? at.closing(token + 1) + 1 : token, '(');
  const query = scope.query(as('SelectStmt', link.subselect)!, open);
  const span = at.span(token, open, left ? [left] : []);
  if (!left) return { kind: 'subquery', mode, query, args: [], span };
  const [operator = '=', ...more] = strings(link.operName).filter((part) => part !== 'pg_catalog');
  const args = left.kind === 'row' ? left.args : [left];
  const subquery: Expression = { kind: 'subquery', mode, operator, query, args, span };
  if (!more.length) return subquery;
  const construct = 'a subquery compared by an operator of another schema';
  return { kind: 'unsupported', construct, args: [subquery], span };
}

/** Successive subscripts are one operation: `a[1][2]` is not `(a[1])[2]`. */
function convertIndirection(node: pg.A_Indirection, scope: Scope): Expression {
  const { at } = scope;
  let result = scope.expression(node.arg!);
  let subscripts: string[] | undefined;
  for (const step of node.indirection ?? []) {
    const last = at.find(at.last(result.span) + 1, '[', '.');
    const span = at.span(last, 'A_Indices' in step ? last : last + 1, [result]);
    if (!('A_Indices' in step)) {
      subscripts = undefined;
      result =
        'String' in step
          ? { kind: 'field', field: step.String.sval ?? '', args: [result], span }
          : { kind: 'unsupported', construct: '(…).*', args: [result], span };
      continue;
    }
    const args = subscripts ? result.args : [result];
    const parts = (subscripts ??= ['(', ')']);
    const write = (text: string, bound?: pg.Node) => {
      parts[parts.length - 1] += text;
      if (!bound) return;
      args.push(scope.expression(bound));
      parts.push('');
    };
    const { is_slice, lidx, uidx } = step.A_Indices;
    write('[', is_slice ? lidx : uidx);
    if (is_slice) write(':', uidx);
    write(']');
    result = { kind: 'template', name: 'subscript', parts, args, span };
  }
  return result;
}

function convertValueFunction(
  node: pg.Node,
  { typmod = 0, location }: pg.SQLValueFunction,
  { at }: Scope,
): Expression {
  const name = labelOf(node)!;
  const first = at.at(location);
  const parts = [name.toUpperCase() + (typmod < 0 ? '' : `(${typmod})`)];
  return { kind: 'template', name, parts, args: [], span: at.span(first, first + +(typmod >= 0)) };
}

const TEMPLATES =
  /^(?:Xml(?:Expr|Serialize)|Json(?:(?:Func|Parse|Scalar|Serialize)Expr|(?:Object|Array)Constructor|IsPredicate))$/;
const PREDICATE_WORDS =
  /^(?:not|json|document|value|array|object|scalar|with|without|unique|keys)$/;

function convertSpecial(node: pg.Node, scope: Scope, near: number): Expression {
  const { at } = scope;
  const [tag, content] = Object.entries(node)[0] as [string, { location?: number }];
  const aggregate = as('JsonArrayAgg', node) ?? as('JsonObjectAgg', node);
  const location = aggregate?.constructor?.location ?? content.location ?? -1;
  const first = location < 0 ? near : at.at(location);
  const hollow = TEMPLATES.test(tag) ? hollowOut(node) : undefined;
  const args = (hollow?.operands ?? []).map((operand) => scope.expression(operand, first));
  const predicate =
    tag === 'JsonIsPredicate'
      ? 'is json'
      : as('XmlExpr', node)?.op === 'IS_DOCUMENT' && 'is document';
  let last = at.text(first + 1) === '(' ? first + 1 : first;
  if (predicate) {
    last = at.find(args[0] ? at.last(args[0].span) + 1 : first, 'is');
    while (PREDICATE_WORDS.test(at.text(last + 1))) last++;
  }
  const span = at.span(first, last, args);
  const name = predicate || labelOf(node);
  const template = hollow && templateOf(hollow, args, span, at);
  if (template && name) return { kind: 'template', name, ...template, span };
  const construct = tag === 'ParamRef' ? 'a parameter' : (name ?? at.text(first)).toUpperCase();
  return { kind: 'unsupported', construct, args: [], span };
}

/** An expression of plain operands. `end` finds its last token from its own, if no operand does. */
function compose(
  scope: Scope,
  form: CommonForm | { kind: 'grouping' },
  location: number | undefined,
  operands: pg.Node[] = [],
  end = (token: number) => token,
): Expression {
  const token = scope.at.at(location);
  const args: Expression[] = [];
  for (const operand of operands) args.push(scope.expression(operand, token));
  return Object.assign(form, { args, span: scope.at.span(token, end(token), args) });
}

function convertCompound(node: pg.Node, scope: Scope, near: number): Expression {
  const { at } = scope;
  const bracket = (token: number) => at.find(token, '(', '[');
  const test = (test: Test, negated: boolean, { arg, location }: pg.NullTest | pg.BooleanTest) =>
    compose(scope, { kind: 'is', test, negated }, location, [arg!], (token) =>
      at.find(token, test, 'isnull', 'notnull'),
    );
  if ('NullTest' in node) {
    return test('null', node.NullTest.nulltesttype === 'IS_NOT_NULL', node.NullTest);
  }
  if ('BooleanTest' in node) {
    const words = node.BooleanTest.booltesttype!.toLowerCase().split('_');
    return test(words.at(-1) as Test, words[1] === 'not', node.BooleanTest);
  }
  if ('BoolExpr' in node) {
    const { boolop, location, args } = node.BoolExpr;
    const kind = boolop === 'AND_EXPR' ? 'and' : boolop === 'OR_EXPR' ? 'or' : 'not';
    return compose(scope, { kind }, location, args);
  }
  if ('CollateClause' in node) {
    const { collname, location, arg } = node.CollateClause;
    const form = { kind: 'collate', collation: strings(collname) } as const;
    return compose(scope, form, location, [arg!], (token) => at.nameEnd(token + 1));
  }
  const conditional = as('CoalesceExpr', node) ?? as('MinMaxExpr', node);
  if (conditional) {
    const name = labelOf(node) as 'coalesce' | 'greatest' | 'least';
    return compose(scope, { kind: 'conditional', name }, conditional.location, conditional.args);
  }
  if ('RowExpr' in node) {
    return compose(scope, { kind: 'row' }, node.RowExpr.location, node.RowExpr.args, bracket);
  }
  if ('A_ArrayExpr' in node) {
    const { location, elements } = node.A_ArrayExpr;
    return compose(scope, { kind: 'array' }, location, elements, bracket);
  }
  if ('GroupingFunc' in node) {
    return compose(scope, { kind: 'grouping' }, node.GroupingFunc.location, node.GroupingFunc.args);
  }
  if ('SQLValueFunction' in node) return convertValueFunction(node, node.SQLValueFunction, scope);
  return convertSpecial(node, scope, near);
}

export function convertExpression(node: pg.Node, scope: Scope, near = 0): Expression {
  if ('ColumnRef' in node) return convertName(node.ColumnRef, scope);
  if ('A_Const' in node) return convertLiteral(node.A_Const, scope.at, near);
  if ('A_Expr' in node) return convertOperator(node.A_Expr, scope);
  if ('FuncCall' in node) return convertCall(node.FuncCall, scope, near);
  if ('TypeCast' in node) return convertCast(node.TypeCast, scope, near);
  if ('CaseExpr' in node) return convertCase(node.CaseExpr, scope);
  if ('SubLink' in node) return convertSubquery(node.SubLink, scope);
  if ('A_Indirection' in node) return convertIndirection(node.A_Indirection, scope);
  return convertCompound(node, scope, near);
}
