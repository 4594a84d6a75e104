/** The generated names that users and tools call. */
import type { QualifiedName } from '../../catalog/model.js';
import { derivedName, internalName } from '../../plan/names.js';
import { qualified } from './quote.js';

/** Quoted and qualified. All but `live` are functions without arguments. */
export function publicNames(view: QualifiedName) {
  const named = (suffix: string) => qualified(derivedName(view, suffix));
  return {
    live: named('live'),
    refresh: named('refresh'),
    rebuild: named('rebuild'),
    check: named('check'),
    healthy: qualified(internalName(view, 'healthy')),
  };
}
