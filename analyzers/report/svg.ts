/** Lays out DOT with Graphviz, which is loaded on first use. */

/** Room for a character, in `n`s. Those of East Asian scripts, and emoji, are about twice as wide. */
const widthOf = (run: string): number =>
  [...run].reduce((sum, character) => sum + (character < '\u2e80' ? 1 : 2), 0);

/**
 * Graphviz knows the widths of ASCII alone, and warns of any other character on standard error.
 * So it lays out a numbered stand-in, such as `|0nn|`, for each run of them.
 */
function withStandIns(dot: string): { ascii: string; restore(svg: string): string } {
  const runs: string[] = [];
  const ascii = dot.replace(/[\P{ASCII}|]+/gu, (run) => {
    const number = runs.includes(run) ? runs.indexOf(run) : runs.push(run) - 1;
    return `|${String(number).padEnd(widthOf(run) - 1, 'n')}|`;
  });
  return {
    ascii,
    restore: (svg) => svg.replace(/\|(\d+)n*\|/g, (_, number) => runs[Number(number)]!),
  };
}

/** A standalone SVG document. DOT's `n7` has `data-node="7"`, and `n7 -> n8` `data-ends="7 8"`. */
export async function renderSvg(dot: string): Promise<string> {
  const { default: graphviz } = await import('graphviz-wasm');
  await graphviz.loadWASM();
  const { ascii, restore } = withStandIns(dot);
  const svg = restore(graphviz.layout(ascii));
  // Titles would show Graphviz's own identifiers as tooltips, and ids would clash within a page.
  return svg
    .slice(svg.indexOf('<svg'))
    .replace(/<!--.*?-->\n/g, '')
    .replace(/<g id="[^"]*"( class="node[^"]*")>\n<title>n(\d+)<\/title>/g, '<g data-node="$2"$1>')
    .replace(
      /<g id="[^"]*"( class="edge[^"]*")>\n<title>n(\d+)[^n]*n(\d+)<\/title>/g,
      '<g data-ends="$2 $3"$1>',
    )
    .replace(/<title>[^<]*<\/title>\n/g, '')
    .replace(/<g id="[^"]*"/g, '<g')
    .replace(/ font-family="Helvetica[^"]*"/g, ' font-family="Helvetica,Arial,sans-serif"');
}
