/** The answer outside a theorem's conditions. */
export interface Unknown {
  kind: 'unknown';
  /** A sentence that names the condition which fails. */
  reason: string;
}

export const unknown = (reason: string): Unknown => ({ kind: 'unknown', reason });
