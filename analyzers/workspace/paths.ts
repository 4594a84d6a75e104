/** What the names of files say: their order, and which of them are no part of a schema. */

export const CONFIG_NAME = 'viewsmith.json';

export const segmentsOf = (path: string): string[] => path.split(/[\\/]/);

/** Flyway's `V1_2__name.sql` is version 1.2, and its `R__name.sql` runs after every version. */
function sortKey(segment: string): (string | bigint)[] {
  const name = segment.replace(/(\.up)?\.sql$/i, '').toLowerCase();
  if (name.startsWith('r__')) return ['\uffff', name];
  const [, version = '', rest = name] = /^v(\d+(?:[._]\d+)*)__(.*)$/.exec(name) ?? [];
  const spelled = version ? `v${version.replaceAll('_', '.')} ${rest}` : name;
  return spelled.split(/(\d+)/).map((part, index) => (index % 2 ? BigInt(part) : part));
}

function compareLists<T>(a: T[], b: T[], compare: (x: T, y: T) => number): number {
  for (let index = 0; index < Math.min(a.length, b.length); index++) {
    const order = compare(a[index]!, b[index]!);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

const plainly = <T>(x: T, y: T) => (x < y ? -1 : x > y ? 1 : 0);

/** `2_b.sql` comes before `10_a.sql`, in every locale. */
export const naturalOrder = (a: string, b: string): number =>
  compareLists(segmentsOf(a), segmentsOf(b), (x, y) =>
    x === y ? 0 : compareLists(sortKey(x), sortKey(y), plainly) || plainly(x, y),
  );

/**
 * `down.sql`, `1_x.down.sql`, `1_x-down.sql`, `1.undo.x.sql`, Flyway's `U1__x.sql`, and files in a
 * folder called `down`, `downs`, `revert` or `rollback`. `scale_down.sql` is an ordinary name, and
 * so is `3_scale_down.sql` unless `3_scale_up.sql` exists.
 */
export function isDownMigration(path: string, exists: (path: string) => boolean): boolean {
  const [name = '', folder = ''] = segmentsOf(path).reverse();
  if (/(^|\.)(down|undo|rollback)\.sql$|^\d+\.undo\./i.test(name)) return true;
  if (/^U\d[\d._]*__/.test(name) || /^(downs?|revert|rollback)$/i.test(folder)) return true;
  const up = path.replace(/(?<=[_-])down(?=\.sql$)/i, (word) => (word === 'DOWN' ? 'UP' : 'up'));
  return up !== path && exists(up);
}

/** Whether the file or its folder is numbered, as the steps of a history are. */
export const looksLikeMigration = (path: string): boolean =>
  segmentsOf(path)
    .slice(-2)
    .some((segment) => /^(v?\d|r__|migrat|deploy$)/i.test(segment));
