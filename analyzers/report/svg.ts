/** Lays out DOT with Graphviz, which is loaded on first use. */

/** A standalone SVG document. DOT's `n7` has `data-node="7"`, and `n7 -> n8` `data-ends="7 8"`. */
export async function renderSvg(dot: string): Promise<string> {
  const { default: graphviz } = await import('graphviz-wasm');
  await graphviz.loadWASM();
  const svg = graphviz.layout(dot);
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
