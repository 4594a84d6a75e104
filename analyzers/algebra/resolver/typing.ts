/** Turns what type inference could not decide into obstacles. */
import type { Span } from '../../support/source.js';
import { isUninferred } from '../typing/coercion.js';
import type { Typing } from '../typing/forms.js';
import { obstacle, type Scope } from './scope.js';

/**
 * A type that is not known may bring overloads of its own, as `citext` does for `=`. An earlier
 * obstacle, such as an unknown table, is the likely cause and has said so already.
 */
export function doubtOverloads(scope: Scope, what: string, span: Span): void {
  if (scope.resolution.obstacles.length) return;
  const message = `What ${what} does here is not known, because the type of an operand is not. Add that type's CREATE TYPE, CREATE DOMAIN or CREATE EXTENSION to the input, or cast the operand.`;
  obstacle(scope, 'unknown-function', message, span);
}

export const typingAt = (scope: Scope, span: Span): Typing => ({
  namespace: scope,
  unknownOperator(operator, args) {
    if (args.some(isUninferred)) return doubtOverloads(scope, `the operator ${operator}`, span);
    const types = args.map(({ type }) => type.name + (type.dimensions ? '[]' : '')).join(' and ');
    const message = `What the operator ${operator} does with ${types} is not known: it may not be one of PostgreSQL's own.`;
    obstacle(scope, 'unknown-function', message, span);
  },
});
