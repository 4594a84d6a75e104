/** The colours of diagrams and plots on paper. A page replaces them with its theme's. */
import type { Role } from './graph.js';

export const INK = '#1f2328';
export const QUIET = '#59636e';
export const LINE = '#8c959f';
export const GRID = '#d8dee4';
export const WITNESS = '#cf222e';
export const SERIES = ['#0969da', '#bc4c00', '#1a7f37', '#8250df'];

export const ROLE_COLOURS: Record<Role, { fill: string; stroke: string }> = {
  dynamic: { fill: '#ddf0ff', stroke: '#0969da' },
  static: { fill: '#f0f2f4', stroke: '#6e7781' },
  free: { fill: '#dcf8e3', stroke: '#1a7f37' },
  bound: { fill: '#ffffff', stroke: '#6e7781' },
  bag: { fill: '#f5edff', stroke: '#8250df' },
  view: { fill: '#f5edff', stroke: '#8250df' },
};
