/** A report as one self-contained page, for a browser and for the editor's webview alike. */
import { sha256 } from '@noble/hashes/sha2';
import type { Span } from '../support/source.js';
import type { Block, Inline, Report, Section, Text } from './document.js';
import { graphDot } from './dot.js';
import type { Graph } from './graph.js';
import { escapeXml } from './markup.js';
import { PAGE_SCRIPT } from './page-script.js';
import { PAGE_STYLE } from './page-style.js';
import { plotSvg } from './plot.js';
import { renderSvg } from './svg.js';

export interface HtmlOptions {
  /** Admits the page's own style and script. Without one, their hashes do. */
  nonce?: string;
}

const sourceAttribute = ({ file, start, end }: Span): string =>
  ` data-source="${escapeXml(encodeURIComponent(JSON.stringify({ file, start, end })))}"`;

function inline(part: Inline): string {
  if (typeof part === 'string') return escapeXml(part);
  switch (part.kind) {
    case 'name':
      return `<code${part.span ? sourceAttribute(part.span) : ''}>${escapeXml(part.text)}</code>`;
    case 'strong':
      return `<strong>${escapeXml(part.text)}</strong>`;
    case 'quiet':
      return `<span class="quiet">${escapeXml(part.text)}</span>`;
    case 'exponent':
      return `<sup>${escapeXml(part.text)}</sup>`;
    case 'badge':
      return `<span class="badge ${part.tone}">${line(part.content)}</span>`;
    case 'link':
      return `<a href="#${escapeXml(part.id)}">${escapeXml(part.text)}</a>`;
  }
}

const line = (text: Text): string => text.map(inline).join('');

/** Where a block stands: the report's title, then those of the sections around it. */
type Path = string[];

const keyOf = (path: Path): string => escapeXml(path.join('/'));

const fileName = (path: Path): string =>
  path
    .join('-')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_]+/gu, '-')
    .slice(-100)
    .replace(/^-|-$/g, '');

const TOOLS = [
  ['out', 'Zoom out', '−'],
  ['in', 'Zoom in', '+'],
  ['fit', 'Fit the whole diagram', 'Fit'],
  ['export', 'Export as SVG', 'Export'],
]
  .map(
    ([action, name, face]) =>
      `<button type="button" data-action="${action}" title="${name}" aria-label="${name}">${face}</button>`,
  )
  .join('');

function figure(path: Path, title: string, svg: string, caption: Text, legend = ''): string {
  const place = [...path, title];
  return `<figure data-key="${keyOf(place)}" data-file="${escapeXml(fileName(place))}.svg">
<div class="bar"><span class="title">${escapeXml(title)}</span><span class="tools">${TOOLS}</span></div>
<div class="canvas" tabindex="0" role="group" aria-label="${escapeXml(title)}">${svg}</div>
<figcaption>${legend}${line(caption)}</figcaption>
</figure>`;
}

async function graphSvg(graph: Graph): Promise<string> {
  const svg = await renderSvg(graphDot(graph));
  return svg.replace(/<g data-node="(\d+)"/g, (tag, position: string) => {
    const span = graph.nodes[Number(position)]?.span;
    return span ? tag + sourceAttribute(span) : tag;
  });
}

function legendOf({ legend, nodes }: Graph): string {
  const used = new Set<string>(nodes.flatMap((n) => (n.witness ? [n.role, 'witness'] : n.role)));
  const entries = Object.entries(legend)
    .filter(([role]) => used.has(role))
    .map(([role, meaning]) => `<span><i class="${role}"></i>${escapeXml(meaning)}</span>`);
  return `<span class="legend">${entries.join('')}</span>`;
}

async function sectionHtml(section: Section, path: Path): Promise<string> {
  const inside = [...path, section.title];
  const level = Math.min(inside.length, 6);
  const heading = `<h${level}>${escapeXml(section.title)}</h${level}>`;
  const id = section.id ? ` id="${escapeXml(section.id)}"` : '';
  const body = await blocksHtml(section.blocks, inside);
  return section.folded
    ? `<details${id} data-key="${keyOf(inside)}"><summary>${heading}</summary>\n${body}\n</details>`
    : `<section${id}>${heading}\n${body}\n</section>`;
}

async function blockHtml(block: Block, path: Path): Promise<string> {
  switch (block.kind) {
    case 'section':
      return sectionHtml(block, path);
    case 'paragraph':
      return `<p>${line(block.text)}</p>`;
    case 'lead':
    case 'footnote':
      return `<p class="${block.kind}">${line(block.text)}</p>`;
    case 'callout':
      return `<p class="callout ${block.tone}">${line(block.text)}</p>`;
    case 'list':
      return `<ul>${block.items.map((item) => `<li>${line(item)}</li>`).join('')}</ul>`;
    case 'table': {
      const head = block.header.map((cell) => `<th scope="col">${escapeXml(cell)}</th>`).join('');
      const rows = block.rows.map(
        (row) => `<tr>${row.map((cell) => `<td>${line(cell)}</td>`).join('')}</tr>`,
      );
      return `<div class="table"><table><thead><tr>${head}</tr></thead><tbody>\n${rows.join('\n')}\n</tbody></table></div>`;
    }
    case 'diagram': {
      const svg = await graphSvg(block.graph);
      return figure(path, block.title, svg, block.caption, legendOf(block.graph));
    }
    case 'plot':
      return figure(path, block.title, plotSvg(block.plot), block.caption);
  }
}

const blocksHtml = async (blocks: Block[], path: Path): Promise<string> =>
  (await Promise.all(blocks.map((block) => blockHtml(block, path)))).join('\n');

const hashSource = (content: string): string =>
  `'sha256-${btoa(String.fromCharCode(...sha256(content)))}'`;

export async function reportHtml(report: Report, { nonce }: HtmlOptions = {}): Promise<string> {
  if (nonce !== undefined && !/^[\w+/-]+=*$/.test(nonce)) {
    throw new Error('A nonce must be base64 text.');
  }
  const source = (content: string) => (nonce ? `'nonce-${nonce}'` : hashSource(content));
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${source(PAGE_STYLE)}; script-src ${source(PAGE_SCRIPT)}`;
  const admitted = nonce ? ` nonce="${nonce}"` : '';
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeXml(report.title)} · Viewsmith</title>
<style${admitted}>${PAGE_STYLE}</style>
</head>
<body>
<main data-key="${keyOf([report.title])}">
<header><h1>${escapeXml(report.title)}</h1><p class="quiet">${line(report.subtitle)}</p></header>
${await blocksHtml(report.blocks, [report.title])}
</main>
<script${admitted}>${PAGE_SCRIPT}</script>
</body>
</html>
`;
}
