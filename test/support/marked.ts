/** Fixtures that mark the expected diagnostics: a comment of carets and a code, below the span. */
import assert from 'node:assert/strict';
import { complexityOf } from '../../analyzers/complexity/view.js';
import { diagnoseView } from '../../analyzers/diagnostics/diagnose.js';
import type { Diagnostic, QuickFix, Subject } from '../../analyzers/diagnostics/model.js';
import { planView } from '../../analyzers/plan/plan.js';
import { propertiesOf } from '../../analyzers/properties/view.js';
import { resolved } from './resolve.js';

/** The diagnostics of the last view. */
export async function diagnose(sql: string, overrides: Partial<Subject> = {}) {
  const { catalog, view } = await resolved(sql);
  return diagnoseView({
    catalog,
    resolved: view,
    properties: propertiesOf(catalog, view),
    complexity: complexityOf(catalog, view),
    plan: planView(catalog, view, {}),
    ...overrides,
  });
}

export function marksOf(sql: string) {
  const marks: { code: string; start: number; end: number }[] = [];
  let offset = 0;
  let above = 0;
  for (const line of sql.split('\n')) {
    const [, indent, carets, code] = /^(\s*--\s*)(\^+) ([a-z-]+)$/.exec(line) ?? [];
    if (code)
      marks.push({
        code,
        start: above + indent!.length,
        end: above + indent!.length + carets!.length,
      });
    else above = offset;
    offset += line.length + 1;
  }
  return marks;
}

/** Asserts that the diagnostics with this code are exactly the marked ones, and returns them. */
export async function check(code: string, sql: string): Promise<Diagnostic[]> {
  const found = (await diagnose(sql)).filter((diagnostic) => diagnostic.code === code);
  const shown = ({ start, end }: { start: number; end: number }) =>
    `${start}: ${sql.slice(start, end)}`;
  assert.deepEqual(
    found.map(({ span }) => shown(span)),
    marksOf(sql)
      .filter((mark) => mark.code === code)
      .map(shown),
  );
  return found;
}

export const applyFix = (sql: string, { edits }: QuickFix): string =>
  edits
    .toSorted((a, b) => b.span.start - a.span.start)
    .reduce(
      (text, edit) => text.slice(0, edit.span.start) + edit.text + text.slice(edit.span.end),
      sql,
    );
