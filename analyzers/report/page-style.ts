/**
 * The page's style sheet. Each colour is the editor's where there is one, and else follows the
 * browser's scheme. Rules here outrank the colours that an SVG carries for use on its own.
 */
export const PAGE_STYLE = `
:root { color-scheme: light dark; }
body {
  --paper: var(--vscode-editor-background, #ffffff);
  --ink: var(--vscode-editor-foreground, #1f2328);
  --blue: #0969da; --green: #1a7f37; --amber: #9a6700; --red: #cf222e; --purple: #8250df;
  --link: var(--vscode-textLink-foreground, var(--blue));
  --quiet: color-mix(in srgb, var(--ink) 76%, var(--paper));
  --line: color-mix(in srgb, var(--ink) 50%, var(--paper));
  --border: var(--vscode-contrastBorder, color-mix(in srgb, var(--ink) 16%, var(--paper)));
  --wash: color-mix(in srgb, var(--ink) 4%, var(--paper));
  --mono: var(--vscode-editor-font-family, ui-monospace, Menlo, Consolas, monospace);
  --tint: 12%;
  margin: 0; padding: 0; background: var(--paper); color: var(--ink);
  font: 14px/1.55 var(--vscode-font-family, system-ui, 'Segoe UI', Helvetica, Arial, sans-serif);
}
@media screen and (prefers-color-scheme: dark) {
  body:not(.vscode-light, .vscode-high-contrast-light) {
    --paper: var(--vscode-editor-background, #14171c);
    --ink: var(--vscode-editor-foreground, #e2e6eb);
    --blue: #6cb6ff; --green: #6bc46d; --amber: #e0b04a; --red: #ff8b84; --purple: #c69bff;
  }
}
body.vscode-dark, body.vscode-high-contrast:not(.vscode-high-contrast-light) {
  color-scheme: dark;
  --blue: #6cb6ff; --green: #6bc46d; --amber: #e0b04a; --red: #ff8b84; --purple: #c69bff;
}
body.vscode-light, body.vscode-high-contrast-light { color-scheme: light; }
body.vscode-high-contrast, body.vscode-high-contrast-light {
  --tint: 0%; --quiet: var(--ink); --line: var(--ink); --wash: var(--paper);
}

main { max-width: 1040px; margin: 0 auto; padding: 28px 28px 64px; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 26px; line-height: 1.25; letter-spacing: -0.01em; }
header p { margin: 4px 0 0; }
h2 { margin: 36px 0 12px; padding-bottom: 6px; font-size: 18px; border-bottom: 1px solid var(--border); }
h3, h4, h5, h6 { margin: 24px 0 8px; font-size: 15px; }
p, ul { margin: 10px 0; max-width: 104ch; }
ul { padding-left: 20px; }
li { margin: 5px 0; }
sup { font-size: 0.78em; line-height: 0; }
a { color: var(--link); text-decoration: none; }
a:hover { text-decoration: underline; }
code { padding: 0; font: 0.92em var(--mono); color: inherit; background: none; }
.lead { margin: 18px 0; font-size: 17px; line-height: 1.5; }
.quiet, .footnote { color: var(--quiet); }
.footnote { font-size: 12.5px; max-width: 110ch; }
td .quiet { font-size: 12.5px; }
:focus-visible { outline: 2px solid var(--vscode-focusBorder, var(--blue)); outline-offset: -1px; }

.good { --tone: var(--green); }
.fair { --tone: var(--amber); }
.poor { --tone: var(--red); }
.plain { --tone: var(--quiet); }
.badge {
  display: inline-block; padding: 0 9px; border-radius: 11px; white-space: nowrap;
  font-size: 12.5px; font-weight: 600; line-height: 21px;
  color: color-mix(in srgb, var(--tone) 85%, var(--ink));
  background: color-mix(in srgb, var(--tone) var(--tint), var(--paper));
  border: 1px solid var(--vscode-contrastBorder, transparent);
}
.callout {
  max-width: none; padding: 9px 14px; border-left: 3px solid var(--tone); border-radius: 0 6px 6px 0;
  background: color-mix(in srgb, var(--tone) calc(var(--tint) * 0.6), var(--paper));
}

.table { margin: 12px 0; overflow-x: auto; border: 1px solid var(--border); border-radius: 8px; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 7px 14px; text-align: left; vertical-align: baseline; }
th { white-space: nowrap; font-size: 12.5px; font-weight: 600; color: var(--quiet); background: var(--wash); }
td { border-top: 1px solid var(--border); }

details { margin: 10px 0; padding: 0 16px; border: 1px solid var(--border); border-radius: 8px; }
details[open] { padding-bottom: 8px; }
summary { padding: 9px 0; cursor: pointer; }
summary > * { display: inline; margin: 0 0 0 4px; padding: 0; border: 0; font-size: 14px; }
details[open][id] > summary > * { font-size: 18px; }

figure { margin: 16px 0; border: 1px solid var(--border); border-radius: 8px; overflow: hidden; break-inside: avoid; }
.bar { display: flex; align-items: center; justify-content: space-between; gap: 12px; padding: 5px 8px 5px 14px; background: var(--wash); border-bottom: 1px solid var(--border); }
.title { font-size: 13px; font-weight: 600; }
.tools { display: none; white-space: nowrap; }
.scripted .tools { display: block; }
button { min-width: 28px; padding: 2px 8px; font: inherit; font-size: 12.5px; color: var(--quiet); background: none; border: 1px solid transparent; border-radius: 5px; cursor: pointer; }
button:hover { color: var(--ink); border-color: var(--border); background: var(--paper); }
.canvas { max-height: 78vh; padding: 10px; overflow: auto; user-select: none; scrollbar-width: thin; }
.scripted .canvas { cursor: grab; }
.scripted .canvas.dragging { cursor: grabbing; }
.canvas svg { display: block; margin: 0 auto; max-width: 100%; height: auto; }
figcaption { padding: 8px 14px; font-size: 12.5px; color: var(--quiet); border-top: 1px solid var(--border); }
.legend { display: flex; flex-wrap: wrap; gap: 2px 18px; margin-bottom: 3px; color: var(--ink); }
.legend i { display: inline-block; width: 16px; height: 9px; margin-right: 6px; border: 1.5px solid var(--role); background: color-mix(in srgb, var(--role) var(--tint), var(--paper)); }
.legend .free, .legend .bound { border-radius: 6px; }
.legend .static { border-style: dashed; }
.legend .witness { --role: var(--red); border-width: 2px; background: none; }

.dynamic { --role: var(--blue); }
.static { --role: var(--line); }
.free { --role: var(--green); }
.bound { --role: var(--line); --tint: 0%; }
.bag, .view { --role: var(--purple); }
svg .graph > polygon, svg .paper { fill: none; stroke: none; }
svg text { fill: var(--ink); }
svg text ~ text[font-size^='10'] { fill: var(--quiet); }
svg .node :is(polygon, path) { stroke: var(--role); fill: color-mix(in srgb, var(--role) var(--tint), var(--paper)); }
svg .edge path, svg .rule { stroke: var(--line); }
svg .edge polygon { stroke: var(--line); fill: var(--line); }
svg g.witness :is(polygon, path) { stroke: var(--red); }
svg.tracing .edge:not(.traced) { opacity: 0.25; }
svg .traced path { stroke-width: 2; }
svg .grid { stroke: var(--border); }
svg .series-0 { stroke: var(--blue); }
svg .series-1 { stroke: var(--amber); }
svg .series-2 { stroke: var(--green); }
svg .series-3 { stroke: var(--purple); }

.editor [data-source] { cursor: pointer; }
.editor code[data-source] { color: var(--link); }
.editor code[data-source]:hover, .editor g[data-source]:hover text:first-of-type { text-decoration: underline; }

@media (max-width: 860px) {
  main { padding: 16px 14px 48px; }
  table { font-size: 13px; }
  th, td { padding: 6px 8px; white-space: normal; }
  .badge { padding: 0 7px; font-size: 12px; }
}
@media print {
  .scripted .tools { display: none; }
  .canvas { max-height: none; }
  .canvas svg { max-width: 100% !important; }
}
`;
