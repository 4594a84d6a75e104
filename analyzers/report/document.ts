/** What a report says, as plain data. HTML and Markdown are two renderings of it. */
import type { Span } from '../support/source.js';
import type { Graph } from './graph.js';

export type Tone = 'good' | 'fair' | 'poor' | 'plain';

/** A run of text. Every string is text, whatever it holds; only a renderer adds markup. */
export type Inline =
  | string
  /** A name from the user's SQL, and where it is defined. */
  | { kind: 'name'; text: string; span?: Span }
  | { kind: 'strong'; text: string }
  | { kind: 'quiet'; text: string }
  | { kind: 'exponent'; text: string }
  | { kind: 'badge'; tone: Tone; content: Inline[] }
  /** A name that leads to the section with this `id`. */
  | { kind: 'link'; text: string; id: string };

export type Text = Inline[];

/** Exponents of N as functions of one parameter in [0, 1]. */
export interface Plot {
  parameter: string;
  /** Straight between its points. */
  series: { label: string; points: PlotPoint[] }[];
  /** A value of the parameter that deserves a rule. */
  mark?: { at: string; label: string };
}

/** Exact fractions, such as `3/2`. */
export type PlotPoint = [parameter: string, exponent: string];

export interface Section {
  kind: 'section';
  title: string;
  id?: string;
  /** Closed at first, where the format allows. */
  folded?: boolean;
  blocks: Block[];
}

export type Block =
  | Section
  | { kind: 'lead'; text: Text }
  | { kind: 'paragraph'; text: Text }
  | { kind: 'footnote'; text: Text }
  | { kind: 'callout'; tone: Tone; text: Text }
  | { kind: 'list'; items: Text[] }
  | { kind: 'table'; header: string[]; rows: Text[][] }
  | { kind: 'diagram'; title: string; caption: Text; graph: Graph }
  | { kind: 'plot'; title: string; caption: Text; plot: Plot };

export interface Report {
  title: string;
  subtitle: Text;
  blocks: Block[];
}
