/** The places at which quick fixes insert text. */
import type { Span } from '../support/source.js';

export const startOf = (span: Span): Span => ({ ...span, end: span.start });
export const endOf = (span: Span): Span => ({ ...span, start: span.end });
