/** Tells the quick fixes that mend something from those that only silence a diagnostic. */
import type { QuickFix } from '../diagnostics/model.js';

export const onlyIgnores = ({ title }: Pick<QuickFix, 'title'>): boolean =>
  title.startsWith('Ignore ');
