/** XML and JSON documents that have the paths which a view reads. */
import { type Expr, subexprs } from '../../../analyzers/index.js';
import type { Random } from '../random.js';

/** An element, `@attribute` or object key; or, with no name, any item of a JSON array. */
export interface PathStep {
  name?: string;
  namespace?: string;
}

export interface Access {
  path: PathStep[];
  /** The type that the value found there is cast to. */
  readAs?: string;
}

const literalsIn = (expr: Expr | undefined) =>
  expr ? subexprs(expr).filter((part) => part.kind === 'literal') : [];

/** The items of `'{a,b}'` or `ARRAY['a', 'b']`, however deeply nested. */
const listIn = (expr: Expr | undefined): string[] =>
  literalsIn(expr)
    .flatMap(({ value }) => value.match(/[^{},"]+/g) ?? [])
    .map((s) => s.trim());

const jsonStep = (key: string): PathStep => (/^-?\d+$/.test(key) ? {} : { name: key });

/** Where `expr` leads from a value at `path`. */
export function extendedPath(path: PathStep[], expr: Expr): PathStep[] {
  const [first, second, third] = expr.args;
  if (expr.kind === 'operator' && ['->', '->>', '?'].includes(expr.operator)) {
    return [...path, ...literalsIn(second).map(({ value }) => jsonStep(value))];
  }
  if (expr.kind === 'operator' && ['#>', '#>>'].includes(expr.operator)) {
    return [...path, ...listIn(second).map(jsonStep)];
  }
  if (expr.kind !== 'call') return path;
  const { name } = expr.callee;
  if (/^jsonb?_(array_elements|array_length|to_recordset)/.test(name)) return [...path, {}];
  if (/^jsonb?_(each|object_keys)/.test(name)) return [...path, { name: 'a' }];
  if (/^jsonb?_extract_path/.test(name)) {
    return [...path, ...expr.args.slice(1).flatMap(listIn).map(jsonStep)];
  }
  if (/^jsonb_path_/.test(name)) {
    const steps =
      literalsIn(second)[0]
        ?.value.split('?')[0]
        ?.match(/\.\w+|\[/g) ?? [];
    return [...path, ...steps.map((step) => (step === '[' ? {} : { name: step.slice(1) }))];
  }
  if (!/^xpath(_exists)?$/.test(name)) return path;
  const steps = xpathSteps(literalsIn(first)[0]?.value ?? '', listIn(third));
  // A fragment that an earlier call cut out has that call's last element as its root.
  const root = steps.findIndex((step) => step.name === path.at(-1)?.name);
  return [...path, ...steps.slice(root + 1)];
}

function xpathSteps(xpath: string, namespaces: string[]): PathStep[] {
  return xpath
    .replace(/\[[^\]]*\]|\w+\(\)|[()]/g, '')
    .split('/')
    .filter((step) => /^@?[\p{L}_][\p{L}\d_.:-]*$/u.test(step))
    .map((step) => {
      const [prefix = '', name] = step.split(':');
      if (name === undefined) return { name: prefix };
      const at = namespaces.findIndex((each, index) => index % 2 === 0 && each === prefix);
      return { name, namespace: namespaces[at + 1] };
    });
}

interface Node extends PathStep {
  children: Node[];
  readAs?: string;
}

function treeOf(accesses: Access[]): Node {
  const root: Node = { children: [] };
  for (const { path, readAs } of accesses) {
    let node = root;
    for (const step of path) {
      let child = node.children.find(({ name }) => name === step.name);
      if (!child) node.children.push((child = { ...step, children: [] }));
      node = child;
    }
    node.readAs ??= readAs;
  }
  return root;
}

const isNumeral = (text: string) => /^-?\d+(\.\d+)?$/.test(text);

function leafOf({ readAs }: Node, constants: string[], random: Random): string {
  if (!readAs) return random.pick(['a', '1', ...constants]);
  if (/^(date|timestamp)/.test(readAs)) return random.pick(['2020-01-01', '2021-06-15']);
  if (readAs === 'bool') return random.pick(['true', 'false']);
  if (readAs === 'uuid') return `00000000-0000-0000-0000-00000000000${random.between(1, 3)}`;
  const whole = constants.filter((text) => /^-?\d+$/.test(text));
  return random.pick(['1', '2', ...whole, ...whole.map((text) => String(Number(text) + 1))]);
}

const escapeXml = (text: string) => text.replace(/[<&"]/g, (found) => `&#${found.charCodeAt(0)};`);

export function documentsFor(
  format: 'xml' | 'json',
  accesses: Access[],
  constants: string[],
  random: Random,
): string[] {
  const root = treeOf(accesses);
  const present = (nodes: Node[]) => nodes.filter(() => random.chance(0.85));
  const repeated = <T>(make: () => T) => Array.from({ length: random.between(1, 2) }, make);

  function json(node: Node): unknown {
    const item = node.children.find(({ name }) => name === undefined);
    if (item) return repeated(() => json(item));
    if (node.children.length > 0) {
      return Object.fromEntries(present(node.children).map((child) => [child.name, json(child)]));
    }
    const leaf = leafOf(node, constants, random);
    return isNumeral(leaf) ? Number(leaf) : leaf;
  }

  function xml(node: Node): string {
    const leaf = (of: Node) => escapeXml(leafOf(of, constants, random));
    const children = present(node.children);
    const attributes = children
      .filter(({ name }) => name?.startsWith('@'))
      .map((child) => ` ${child.name?.slice(1)}="${leaf(child)}"`);
    const elements = children
      .filter(({ name }) => !name?.startsWith('@'))
      .flatMap((child) => (child.children.length ? repeated(() => xml(child)) : [xml(child)]));
    const start = `${node.name} xmlns="${escapeXml(node.namespace ?? '')}"${attributes.join('')}`;
    return `<${start}>${elements.join('') || leaf(node)}</${node.name}>`;
  }

  return Array.from({ length: 8 }, () =>
    format === 'json' ? JSON.stringify(json(root)) : xml(random.pick(root.children)),
  );
}
