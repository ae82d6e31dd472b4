import { join } from 'node:path';
import ts from 'typescript';

/** Compiles a text as a file of this folder, and returns the errors of each line that has any, by the line's text. */
export function compileErrors(source: string) {
  const path = join(__dirname, 'virtual.ts');
  const root = join(__dirname, '../..');
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    esModuleInterop: true,
    resolveJsonModule: true,
    types: ['node'],
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Node16,
    paths: {
      'cdk-assay/testing': [join(root, 'lib/testing/index.ts')],
      'cdk-assay': [join(root, 'lib/index.ts')],
      'cdk-assay/spec': [join(root, 'lib/spec/index.ts')],
      'cdk-assay/dqdl': [join(root, 'lib/dqdl/index.ts')],
    },
  };
  const host = ts.createCompilerHost(options);
  const readFile = host.readFile;
  host.readFile = (name) => (name === path ? source : readFile(name));
  const program = ts.createProgram([path], options, host);
  const file = program.getSourceFile(path)!;
  const errors = new Map<string, string>();
  for (const { start, messageText } of [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ]) {
    const line = source.split('\n')[file.getLineAndCharacterOfPosition(start!).line];
    errors.set(line, `${errors.get(line) ?? ''}${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
  }
  return errors;
}
