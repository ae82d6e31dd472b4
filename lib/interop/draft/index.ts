import { asJson } from '../../spec/validate';
import type { LakehouseSpec } from '../../spec/types';
import { jsonText } from './json';
import { Notes } from './notes';
import type { DraftFormat, SpecDraft } from './types';
import { typeScriptText } from './typescript';
import { yamlText } from './yaml';

export type { DraftFormat, Note, SpecDraft } from './types';

/** The text of a valid spec, laid out as a person would write it. JSON has no comments, so it lacks the notes. */
export function writeDraft(draft: SpecDraft, format: DraftFormat): string {
  const spec = asJson(draft.spec) as LakehouseSpec;
  if (format === 'json') return jsonText(spec);
  const notes = new Notes(draft.notes, spec);
  return format === 'yaml' ? yamlText(spec, notes) : typeScriptText(spec, notes);
}
