import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { Target } from '../iec61499/block-type';
import { mappingSuffix } from '../mapping/schema';
import { generate } from '../wrapper/generate';
import { chooseFile, filesEndingIn, saveIfEdited } from './choose-file';
import { targetSetting } from './names';
import type { Problems } from './problems';

export async function generateCommand(uri: vscode.Uri | undefined, problems: Problems): Promise<void> {
  const candidates = async (): Promise<string[]> => [
    ...(await filesEndingIn('.fmu')),
    ...(await filesEndingIn(mappingSuffix)),
  ];
  const source =
    uri?.fsPath ?? (await chooseFile(await candidates(), 'Generate from', 'This workspace has no .fmu file.'));
  if (source === undefined) return;
  await saveIfEdited(source);

  const written: string[] = [];
  const changes: string[] = [];
  const { mapping, warnings } = await generate(source, {
    usualTarget: vscode.workspace.getConfiguration(undefined, vscode.Uri.file(source)).get<Target>(targetSetting),
    onFile: (file, action) => action === 'wrote' && written.push(basename(file)),
    onChange: (change) => changes.push(`${change}.`),
  });
  await vscode.window.showTextDocument(vscode.Uri.file(mapping), { preview: false });
  problems.show(mapping, warnings);
  if (written.length > 0)
    void vscode.window.showInformationMessage([`Generated ${written.join(', ')}.`, ...changes].join(' '));
}
