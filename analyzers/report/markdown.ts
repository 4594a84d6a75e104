/** A report as GitHub-flavoured Markdown. Diagrams become Mermaid, and plots become tables. */
import type { Block, Inline, Report, Text } from './document.js';
import { printable } from './markup.js';
import { graphMermaid } from './mermaid.js';

/** Besides markup, breaks up what a reader would link by itself: URLs and mail addresses. */
const escaped = (text: string): string =>
  printable(text)
    .replace(/[\\`*[\]<>|&#~$!]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, '\\$&')
    .replace(/:(?=\/\/)|@|(?<=www)\./gi, '<span>$&</span>');

function code(text: string): string {
  const content = printable(text);
  // Readers disagree on how a pipe within a code span meets a table's cells.
  if (content.includes('|') || !content.trim()) return `<code>${escaped(content)}</code>`;
  const longest = Math.max(0, ...(content.match(/`+/g) ?? []).map((run) => run.length));
  const fence = '`'.repeat(longest + 1);
  const padding = longest ? ' ' : '';
  return `${fence}${padding}${content}${padding}${fence}`;
}

function inline(part: Inline): string {
  if (typeof part === 'string') return escaped(part);
  switch (part.kind) {
    case 'name':
      return code(part.text);
    case 'strong':
      return `**${escaped(part.text)}**`;
    case 'quiet':
      return escaped(part.text);
    case 'exponent':
      return `<sup>${escaped(part.text)}</sup>`;
    case 'badge':
      return part.content.map(inline).join('');
    case 'link':
      return `[${escaped(part.text)}](#${part.id})`;
  }
}

const line = (text: Text): string => text.map(inline).join('').trim();

/** At the start of a block, a dash or a number would open a list. */
const paragraph = (text: Text): string =>
  line(text)
    .replace(/^[-+=]/, '\\$&')
    .replace(/^(\d+)([.)])/, '$1\\$2');

const table = (header: string[], rows: Text[][]): string =>
  [header.map(escaped), header.map(() => '---'), ...rows.map((row) => row.map(line))]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');

const figureCaption = (title: string, caption: Text): string =>
  line([{ kind: 'strong', text: `${title}.` }, ' ', ...caption]);

function blockMarkdown(block: Block, level: number): string[] {
  switch (block.kind) {
    case 'section':
      return [
        ...(block.id ? [`<a id="${block.id}"></a>`] : []),
        `${'#'.repeat(Math.min(level, 6))} ${escaped(block.title)}`,
        ...block.blocks.flatMap((inner) => blockMarkdown(inner, level + 1)),
      ];
    case 'lead':
    case 'paragraph':
    case 'footnote':
      return [paragraph(block.text)];
    case 'callout':
      return [`> ${paragraph(block.text)}`];
    case 'list':
      return [block.items.map((item) => `- ${paragraph(item)}`).join('\n')];
    case 'table':
      return [table(block.header, block.rows)];
    case 'diagram':
      return [
        figureCaption(block.title, block.caption),
        `\`\`\`mermaid\n${graphMermaid(block.graph)}\n\`\`\``,
      ];
    case 'plot':
      return [
        figureCaption(block.title, block.caption),
        table(
          ['Measure', `Exponent of N, by ${block.plot.parameter} (linear in between)`],
          block.plot.series.map(({ label, points }) => [
            [label],
            [points.map(([at, exponent]) => `${exponent} at ${at}`).join(', ')],
          ]),
        ),
      ];
  }
}

export function reportMarkdown({ title, subtitle, blocks }: Report): string {
  const body = blocks.flatMap((block) => blockMarkdown(block, 2));
  return `${[`# ${escaped(title)}`, paragraph(subtitle), ...body].join('\n\n')}\n`;
}
