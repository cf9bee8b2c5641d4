import type { Fields, Raw, Values } from '../../core/fields';

/** The palette's groups, in the order that it shows them. */
export const PALETTE_GROUPS = {
  sensors: { label: 'hardware sensors', color: '#8fc7b8' },
  pins: { label: 'hardware outputs', color: '#e9b872' },
  links: { label: 'hardware links', color: '#b9c6d2' },
  bluetooth: { label: 'hardware bluetooth', color: '#93b9ea' },
  tools: { label: 'hardware tools', color: '#c9b8dd' },
};

/** A part of a dialog that stores nothing, drawn by a widget before or after a field's row. */
export interface Panel {
  widget: string;
  before?: string;
  after?: string;
}

/** How a node looks in the editor. */
export interface Appearance<F extends Fields = Fields> {
  group: keyof typeof PALETTE_GROUPS | 'config';
  /** Its place in the group: the commonest nodes have the lowest numbers. */
  rank?: number;
  /** Its label in the palette. */
  title: string;
  /** Further words that the palette's filter finds it by. */
  keywords?: string | (() => string);
  /** The catalogue's name of the one chip that the node is made for. */
  chip?: string;
  /** Its page in docs/, which the dialog links to. */
  manual: string;
  icon?: string;
  inputs?: number;
  outputs?: number;
  inputLabels?: string;
  outputLabels?: string | string[];
  panels?: readonly Panel[];
  /** Starting values of a newly dragged node. A saved flow that leaves one out gets the default. */
  initial?: Partial<Record<keyof F, unknown>>;
  /** What the one-click simulator must be set to for this dialog, and the name of a new one. */
  simulated?(this: void, typed: Raw): { name: string; needs: Raw } | undefined;
  /** The label of a node with no name. A value such as `${PORT}` arrives as it was typed. */
  describe?(this: void, values: Partial<Values<F>>): string | undefined;
}

/** Types an appearance by its form. */
export function appearanceOf<F extends Fields>(_form: F, appearance: Appearance<F>): Appearance<F> {
  return appearance;
}
