/** Lays out DOT with Graphviz, which is loaded on first use. */

/** A standalone SVG document. The node that DOT calls `n7` has the attribute `data-node="7"`. */
export async function renderSvg(dot: string): Promise<string> {
  const { default: graphviz } = await import('graphviz-wasm');
  await graphviz.loadWASM();
  const svg = graphviz.layout(dot);
  // Titles would show Graphviz's own identifiers as tooltips, and ids would clash within a page.
  return svg
    .slice(svg.indexOf('<svg'))
    .replace(/<!--.*?-->\n/g, '')
    .replace(/<g id="[^"]*"( class="node[^"]*")>\n<title>n(\d+)<\/title>/g, '<g data-node="$2"$1>')
    .replace(/<title>[^<]*<\/title>\n/g, '')
    .replace(/<g id="[^"]*"/g, '<g')
    .replace(/ font-family="Helvetica[^"]*"/g, ' font-family="Helvetica,Arial,sans-serif"');
}
