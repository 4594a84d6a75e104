/** The nine viewgroup rules, as a user meets them. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { openWorkspace } from '../../analyzers/index.js';
import { cyclesDiffer, secondsOf } from '../../analyzers/plan/policy/cycle.js';
import { viewGraphOf, viewgroupsOf } from '../../analyzers/plan/policy/viewgroups.js';

/** Each view is `name from: annotations`. */
const schemaOf = (...views) =>
  [
    'CREATE TABLE t (x int);\n-- viewsmith: source shop\nCREATE TABLE far (x int);',
    ...views.map((view) => {
      const [, name, from, notes] = /^(\w+) ([^:]+):? ?(.*)$/.exec(view);
      const query = from.split(' ').map((table) => `SELECT x FROM ${table}`);
      return `${notes && `-- viewsmith: ${notes}\n`}CREATE VIEW ${name} AS ${query.join(' UNION ALL ')};`;
    }),
  ].join('\n');

const open = (text) => openWorkspace({ files: [{ path: 'schema.sql', text }] });

const conflictsIn = (workspace) =>
  workspace
    .views()
    .flatMap((view) => workspace.diagnosticsOf(view, { advice: false }))
    .filter(({ code }) => code === 'policy-conflict');

const brief = ({ view, message }) =>
  `${view.slice('public.'.length)} ${/rule (\d)/.exec(message)[1]}`;

const SNAPSHOT = 'policy snapshot, group';

const BROKEN = [
  [['b 1'], `a t: ${SNAPSHOT} g`, 'b a t: policy deferred'],
  [['a 2'], 'a t: policy deferred, group g'],
  [['a 2'], 'a t: group g'],
  [['b 3'], `a t: ${SNAPSHOT} g, every '1 hour'`, `b t: ${SNAPSHOT} g, every '5 min'`],
  [['b 3'], `a t: ${SNAPSHOT} g`, `b t: ${SNAPSHOT} g, every '5 min'`],
  [['a 4'], `a t: ${SNAPSHOT} base`],
  [['b 5'], `a t: ${SNAPSHOT} g`, `b a t: ${SNAPSHOT} h`],
  [['c 5'], `a t: ${SNAPSHOT} g`, `b t: ${SNAPSHOT} h`, `c a: ${SNAPSHOT} h`],
  [['b 6', 'b 8'], 'a t: policy deferred', 'b a: policy snapshot'],
  [['b 7'], 'a t: policy deferred', 'plain a', 'b plain: policy immediate'],
  [['b 7'], `a t: ${SNAPSHOT} g`, 'b a: policy immediate'],
  [['c 8'], `a t: ${SNAPSHOT} g`, 'b a: policy deferred', `c b: ${SNAPSHOT} g`],
  [['a 9'], 'a far: policy deferred'],
];

const LEGAL = schemaOf(
  'a t: policy immediate',
  'b a t: policy deferred',
  `c a: ${SNAPSHOT} daily, every '1 day'`,
  `d c t: ${SNAPSHOT} daily, every '24 hours'`,
  'e d: policy deferred',
  `f c d: ${SNAPSHOT} weekly, every '1 week'`,
  'g t: policy snapshot',
  'plain b f',
);

describe('viewgroups', () => {
  for (const [expected, ...views] of BROKEN) {
    it(`finds ${expected.join(' and ')} in ${views.join('; ')}`, async () => {
      const text = schemaOf(...views);
      const workspace = await open(text);
      const conflicts = conflictsIn(workspace);
      assert.deepEqual(conflicts.map(brief), expected);
      const { refused } = workspace.generate(workspace.views());
      assert.deepEqual(
        refused.map(({ view }) => view.name),
        [expected[0][0]],
      );
      for (const conflict of conflicts) {
        assert.ok(conflict.fixes.length > 0, conflict.message);
        for (const { title, edits } of conflict.fixes) {
          const [{ span, text: added }] = edits;
          const fixed = await open(text.slice(0, span.start) + added + text.slice(span.end));
          assert.deepEqual(fixed.problems(), [], title);
          const left = conflictsIn(fixed).map(brief);
          assert.ok(
            left.every((each) => each !== brief(conflict) && expected.includes(each)),
            `${title} leaves ${left}`,
          );
        }
      }
    });
  }

  it('accepts a tree of groups, and lists them', async () => {
    const workspace = await open(LEGAL);
    assert.deepEqual(conflictsIn(workspace), []);
    const groups = viewgroupsOf(viewGraphOf(workspace.catalog, (view) => workspace.resolve(view)));
    assert.deepEqual(
      groups.map(({ name, every, views }) => [name, every, views.map((v) => v.name).join('')]),
      [
        ['daily', '1 day', 'cde'],
        ['weekly', '1 week', 'f'],
        ['(public.g)', undefined, 'g'],
      ],
    );
  });

  it('notices an edit to another view of the group', async () => {
    const views = [`a t: ${SNAPSHOT} g, every '1 h'`, `b t: ${SNAPSHOT} g, every '1 h'`];
    const workspace = await open(schemaOf(...views));
    assert.deepEqual(conflictsIn(workspace), []);
    const text = schemaOf(...views).replace('1 h', '2 h');
    const edited = workspace.update({ files: [{ path: 'schema.sql', text }] });
    assert.deepEqual(conflictsIn(edited).map(brief), ['b 3']);
  });

  it('compares cycles by their length, and claims nothing of one that it cannot read', () => {
    assert.deepEqual(
      ['1 hour 30 mins', '1.5h', '01:30', '1 day 00:00:01', 'P1D', '5 ticks'].map(secondsOf),
      [5400, 5400, 5400, 86_401, undefined, undefined],
    );
    assert.equal(cyclesDiffer('P1D', '1 day'), false);
  });
});
