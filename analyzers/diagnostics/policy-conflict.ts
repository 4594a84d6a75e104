/**
 * `policy-conflict`: a view's policy or group breaks a viewgroup rule. Unlike any other finding, this
 * depends on views that the view does not read, so it is added after those that can be remembered.
 */
import { displayName, type View } from '../catalog/model.js';
import { conflictsOf } from '../plan/policy/conflicts.js';
import type { ViewGraph } from '../plan/policy/viewgroups.js';
import type { Diagnostic } from './model.js';
import { severityOf } from './registry.js';

export function withPolicyConflicts(own: Diagnostic[], graph: ViewGraph, view: View): Diagnostic[] {
  const conflicts = conflictsOf(graph, view);
  // The plan refuses a table on another server too, but knows no fix.
  const isRepeated = ({ code }: Diagnostic) =>
    code === 'policy-conflict' && conflicts.some(({ violation }) => violation.rule === 9);
  const found = conflicts.map(({ code, message, span, related, fixes }): Diagnostic => {
    const severity = severityOf(code);
    return { code, severity, message, span, view: displayName(view), related, fixes };
  });
  return [...found, ...own.filter((diagnostic) => !isRepeated(diagnostic))];
}
