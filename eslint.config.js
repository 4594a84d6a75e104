import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The layers of `analyzers/`. Each may import only those before it. */
const layers = [
  'support',
  'syntax',
  'catalog',
  'algebra',
  'properties',
  'complexity',
  'plan',
  'emit',
  'diagnostics',
  'report',
];

const noHost = {
  regex: '^(node:|vscode|pg$|mysql2|@electric-sql)|/(server|client)/',
  message: 'analyzers/ knows no editor, file system or database.',
};
const noParser = {
  regex: '^(libpg-query|pgsql-deparser|@pgsql/|node-sql-parser)',
  message: "Only syntax/ sees a parser's tree.",
};
const restrict = (files, ...patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

export default tseslint.config(
  { ignores: ['dist', '.cache'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  restrict(['analyzers/**'], noHost, noParser),
  ...layers.map((layer, index) =>
    restrict([`analyzers/${layer}/**`], noHost, ...(layer === 'syntax' ? [] : [noParser]), {
      regex: `^(\\.\\./)+(${[...layers.slice(index + 1), 'workspace'].join('|')})/`,
      message: 'Imports follow the arrows of docs/architecture.md.',
    }),
  ),
  restrict(['server/**', 'client/**'], {
    regex: '/analyzers/(?!index\\.js$)',
    message: 'analyzers/index.ts is the one entrance to the core.',
  }),
);
