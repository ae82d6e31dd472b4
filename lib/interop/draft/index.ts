export type { Note, SpecDraft } from './types';
