/** Legal SQL names that are also HTML, Markdown, Mermaid or DOT syntax. */
export const AWKWARD_NAMES = [
  '<img src=x onerror="document.title=1">',
  '</script><b>bold</b>',
  '[link](https://example.test) *a* `b` | c',
  'a"]; n9 -> n0 [label="b',
  '>]; n9 [label=<',
  '\\N \\G \\l \\\\ \\',
  '&amp; &#60; &nosuch; --> $& {a|b}',
  'größe 日本',
];
