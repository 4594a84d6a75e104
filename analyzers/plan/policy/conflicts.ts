/** Violations of the viewgroup rules as messages, each with the edits that end it. */
import type { Table, View } from '../../catalog/model.js';
import type { Span } from '../../support/source.js';
import type { Refusal } from '../options.js';
import { isNamed, remediesFor, type Remedy } from './remedies.js';
import { violationsIn, type Member, type Violation } from './rules.js';
import { BASE_GROUP, type ViewGraph } from './viewgroups.js';

export interface Conflict extends Refusal {
  violation: Violation;
  related: { message: string; span: Span }[];
  fixes: { title: string; edits: { span: Span; text: string }[] }[];
}

const named = ({ name }: Table | View) => `\`${name}\``;

const groupName = (group: string) =>
  group === BASE_GROUP
    ? 'the group of the tables'
    : isNamed(group)
      ? `group \`${group}\``
      : 'a group of its own';

const placed = ({ relation, group }: Member) => `${named(relation)} (in ${groupName(group)})`;

const cycle = (every?: string) => (every ? `every '${every}'` : 'whenever a change is pending');

function explain(violation: Violation): [message: string, witnesses: (Table | View)[]] {
  const view = named(violation.view);
  const group = groupName(violation.group);
  switch (violation.rule) {
    case 1:
      return [
        `${view} cannot agree with both ${violation.parents.map(placed).join(' and ')}, which are refreshed at different times. Put the two in one group.`,
        violation.parents.map(({ relation }) => relation),
      ];
    case 2:
      return [
        `${view} would not agree with the rest of ${group}, because it follows ${placed(violation.parent)}. Make it a snapshot view, or put it in that group.`,
        [violation.parent.relation],
      ];
    case 3:
      return [
        `${view} cannot be refreshed ${cycle(violation.every)}, because ${group} is refreshed as a whole and ${named(violation.other)} is due ${cycle(violation.otherEvery)}. Give both one cycle, or part them.`,
        [violation.other],
      ];
    case 4:
      return [
        `${view} would lag behind the rest of ${group}, which is always current. Give it another group, or another policy than snapshot.`,
        [],
      ];
    case 5: {
      const [first, second] = violation.parents;
      const reader = violation.reader === violation.view ? 'it' : named(violation.reader);
      return [
        `${view} cannot agree with all that its group reads: ${reader} reads ${placed(first)}, and ${reader === 'it' ? 'also' : `${view} reads`} ${placed(second)}. Let the group read from only one other group.`,
        [first.relation, second.relation],
      ];
    }
    case 6:
      return [
        `${view} reads the deferred view ${placed(violation.parent)} from another group, so the two groups could not be refreshed apart. Put both in one group, or change that view's policy.`,
        [violation.parent.relation],
      ];
    case 7:
      return [
        `${view} is immediate, so writers would do the work that the ${violation.policy} view ${named(violation.parent.relation)} spares them. Give both the same policy.`,
        [violation.parent.relation],
      ];
    case 8:
      return [
        `${view} is a snapshot view, so each refresh would redo the work that the deferred view ${named(violation.parent.relation)} puts off. Make that view immediate, or a snapshot view too.`,
        [violation.parent.relation],
      ];
    case 9:
      return [
        `${view} would miss the changes to ${named(violation.table)}, which arrive from another server and pass no log. Use the immediate policy, which delays no writer of that server.`,
        [violation.table],
      ];
  }
}

/** A later annotation overrides an earlier one, so a fix adds a line right above the statement. */
function fixOf({ view, change: { policy, group, every } }: Remedy): Conflict['fixes'][number] {
  const text = [
    policy && `policy ${policy}`,
    group && `group ${/^[\p{L}\p{N}_.-]+$/u.test(group) ? group : `"${group}"`}`,
    every && `every '${every.replaceAll("'", "''")}'`,
  ]
    .filter(Boolean)
    .join(', ');
  const { file, start } = view.statement;
  return {
    title: `Give ${view.name} ${text}`,
    edits: [{ span: { file, start, end: start }, text: `\n-- viewsmith: ${text}\n` }],
  };
}

/** Such a name cannot be written in a comment. */
const UNWRITABLE = /["\n\r]/;

/** The conflicts of one view. They also depend on the other views of its group. */
export function conflictsOf(graph: ViewGraph, view: View): Conflict[] {
  if (!graph.has(view)) return [];
  return violationsIn(graph)
    .filter((violation) => violation.view === view)
    .map((violation) => {
      const [message, witnesses] = explain(violation);
      return {
        code: 'policy-conflict',
        message: `${message} (Viewgroup rule ${violation.rule}.)`,
        span: view.span,
        violation,
        related: witnesses.map((each) => ({ message: named(each), span: each.span })),
        fixes: remediesFor(graph, violation)
          .filter(({ change }) => !UNWRITABLE.test(`${change.group} ${change.every}`))
          .map(fixOf),
      };
    });
}
