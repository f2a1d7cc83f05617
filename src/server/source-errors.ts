import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Diagnostic } from '../base/diagnostic';
import { Project } from '../iec61499/project';
import { projectFiles } from '../iec61499/project-files';
import { TypeLibrary } from '../iec61499/type-library';
import { sourceOf } from './outline';
import { fileOf } from './places';

/** What is wrong with a 4diac file as the editor has it: its XML, or its declarations and Structured Text. */
export function sourceErrors(text: TextDocument): Diagnostic[] {
  const source = sourceOf(text);
  if (Array.isArray(source)) return source;
  // Another language is no error until the block is exported.
  if (source.kind === 'system' || source.behaviour?.algorithms.some(({ language }) => language)) return [];
  const file = fileOf(text.uri);
  const project = new Project(new TypeLibrary(projectFiles(file), []));
  project.checkAlone(source);
  return project.diagnostics.filter((it) => it.file === file);
}
