// The declarations that are packed, as a consumer's compiler sees them.
import { join } from 'node:path';
import ts from 'typescript';

const lib = join(__dirname, '../../dist/lib');
const program = ts.createProgram([join(lib, 'index.d.ts')], {
  strict: true,
  module: ts.ModuleKind.Node16,
  target: ts.ScriptTarget.ES2022,
  types: ['node'],
});
const own = program.getSourceFiles().filter(({ fileName }) => fileName.startsWith(lib));

test('compile without what is internal', () => {
  expect(own.length).toBeGreaterThan(20);
  expect(own.flatMap((file) => program.getSemanticDiagnostics(file)).map(({ messageText }) => messageText)).toEqual([]);
  expect(own.flatMap(({ text }) => text.match(/^ +(readonly |static |get )?_[a-z]\w*[(:]/gm) ?? [])).toEqual([]);
});

test('export every type that a construct or its props show', () => {
  const checker = program.getTypeChecker();
  const resolved = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isIn = (folder: string, { declarations = [] }: ts.Symbol): boolean =>
    declarations.some((each) => each.getSourceFile().fileName.startsWith(folder));
  const index = checker.getSymbolAtLocation(program.getSourceFile(join(lib, 'index.d.ts'))!)!;
  const exported = checker.getExportsOfModule(index).map(resolved);
  const shown = new Set<ts.Symbol>();
  const visit = (node: ts.Node): void => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol && resolved(symbol).flags & ts.SymbolFlags.Type) shown.add(resolved(symbol));
    ts.forEachChild(node, visit);
  };
  for (const symbol of exported) if (isIn(join(lib, 'constructs'), symbol)) symbol.declarations?.forEach(visit);
  expect([...shown].map(({ name }) => name)).toContain('BucketFolder');
  expect([...shown].filter((type) => isIn(lib, type) && !exported.includes(type)).map(({ name }) => name)).toEqual([]);
});
