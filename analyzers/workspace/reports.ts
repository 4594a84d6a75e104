/** Reports and diagrams of chosen views. */
import type { Diagnostic } from '../diagnostics/model.js';
import type { ViewAnalysis } from '../report/analysis.js';
import { type DiagramKind, diagramDot } from '../report/diagram.js';
import { reportHtml } from '../report/html.js';
import { reportMarkdown } from '../report/markdown.js';
import { renderSvg } from '../report/svg.js';
import { viewReport } from '../report/view.js';
import { workspaceReport } from '../report/workspace.js';
import { type ViewResults, internalError } from './view-results.js';

export interface Reported {
  text: string;
  /** The views that are left out, and why. The report says so too. */
  failures: Diagnostic[];
}

export type Drawn = { ok: true; text: string } | { ok: false; reason: string };

export async function report(
  chosen: ViewResults[],
  format: 'html' | 'markdown',
): Promise<Reported> {
  const failures: Diagnostic[] = [];
  const sound: { analysis: ViewAnalysis; own: ReturnType<typeof viewReport> }[] = [];
  for (const results of chosen) {
    try {
      const analysis = results.analysis();
      sound.push({ analysis, own: viewReport(analysis) });
    } catch (error) {
      failures.push(internalError(results.view, error));
    }
  }
  const document =
    (chosen.length === 1 && sound[0]?.own) || workspaceReport(sound.map((each) => each.analysis));
  for (const { message } of failures) {
    document.blocks.unshift({ kind: 'callout', tone: 'poor', text: [message] });
  }
  const text = format === 'html' ? await reportHtml(document, {}) : reportMarkdown(document);
  return { text, failures };
}

export async function diagram(
  results: ViewResults,
  kind: DiagramKind,
  format: 'svg' | 'dot',
): Promise<Drawn> {
  try {
    const drawn = diagramDot(kind, results.analysis());
    if (!drawn.ok) return drawn;
    return { ok: true, text: format === 'dot' ? drawn.dot : await renderSvg(drawn.dot) };
  } catch (error) {
    return { ok: false, reason: internalError(results.view, error).message };
  }
}
