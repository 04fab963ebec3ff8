import { parseForm, type Form, type FormGroup } from './form.js';
import { CONTROL } from './table/control.js';
import { DRIVER } from './table/driver.js';
import { HVX_ALU } from './table/hvx-alu.js';
import { HVX_MEMORY } from './table/hvx-memory.js';
import { HVX_MULTIPLY } from './table/hvx-multiply.js';
import { HVX_PERMUTE } from './table/hvx-permute.js';
import { SCALAR_MEMORY } from './table/scalar-memory.js';
import { SCALAR } from './table/scalar.js';
import type { Section } from './table/section.js';

const TABLE: readonly (readonly [FormGroup, readonly Section[]])[] = [
  ['hvx', [...HVX_ALU, ...HVX_MULTIPLY, ...HVX_PERMUTE, ...HVX_MEMORY]],
  ['scalar', [...SCALAR, ...SCALAR_MEMORY]],
  ['control', CONTROL],
  ['driver', DRIVER],
];

function parseTable(): Form[] {
  const forms: Form[] = [];
  for (const [group, sections] of TABLE) {
    for (const section of sections) {
      for (const row of section.rows) forms.push(parseForm(row, section, group, forms.length));
    }
  }
  return forms;
}

export const FORMS: readonly Form[] = parseTable();
export const HVX_FORMS: readonly Form[] = FORMS.filter((form) => form.group === 'hvx');
/** The forms that a case may hold, and that both engines therefore implement. */
export const EXECUTABLE_FORMS: readonly Form[] = FORMS.filter((form) => form.group !== 'driver');

const BY_SYNTAX = new Map(FORMS.map((form) => [form.syntax, form]));

export function findForm(syntax: string): Form | undefined {
  return BY_SYNTAX.get(syntax);
}

/** For a syntax written in the source, where a miss is a programming error. */
export function formOf(syntax: string): Form {
  const form = BY_SYNTAX.get(syntax);
  if (!form) throw new Error(`the instruction table has no form ${syntax}`);
  return form;
}
