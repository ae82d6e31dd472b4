// The public surface as it is built, against the pins in api/.
import ts from 'typescript';
import { Declarations, ENTRY_POINTS, defaultTagOf, isOwn } from '../scripts/api/declarations.js';
import { breach, currentPins, pinNames, readPin } from '../scripts/api/pins.js';

const declarations = new Declarations();

describe('the pins', () => {
  let current: Map<string, string>;
  beforeAll(async () => {
    current = await currentPins(declarations);
  });

  test('cover every entry point', () => {
    expect(pinNames().sort()).toEqual([...current.keys()].sort());
  });

  test.each<string>(pinNames())('api/%s.txt holds', (name) => {
    const message = breach(name, readPin(name), current.get(name) ?? '');
    if (message) throw new Error(message);
    if (readPin(name) !== current.get(name))
      throw new Error(`api/${name}.txt lacks something new. If it can be kept for good, run "npm run api".`);
  });
});

describe('a promise', () => {
  const pinned = 'assay run\n  requires spec\n  --json\n\nassay list\n  --json\n';

  test('is kept by an addition or a new order', () => {
    const current = 'assay list\n  --all\n  --json\n\nassay run\n  --json\n  requires spec\n\nassay new\n  --json\n';
    expect(breach('commands', pinned, current)).toBeUndefined();
  });

  test.each([
    ['a removal, though another section has the line', pinned.replace('  --json\n', ''), '- assay run: --json'],
    ['a new demand', pinned.replace('spec', 'spec, --out'), '+ assay run: requires spec, --out'],
    ['a new title', pinned.replace('list', 'show'), '- assay list: --json'],
  ])('is broken by %s', (_change, current, line) => {
    expect(breach('commands', pinned, current)).toMatch(/keeps working for good/);
    expect(breach('commands', pinned, current)).toContain(line);
  });
});

describe('the declarations', () => {
  const program: ts.Program = declarations.program;
  const exportsOf = (entryPoint: unknown): ts.Node[] => [...declarations.exportsOf(entryPoint).values()].flat();
  const exported: ts.Node[] = ENTRY_POINTS.flatMap(exportsOf);
  const nameOf = (node: ts.Node) => ts.getNameOfDeclaration(node as ts.Declaration)?.getText() ?? '';

  /** An interface's members, with those of the package's interfaces that it extends. */
  const membersOf = (node: ts.Node): ts.Declaration[] =>
    program
      .getTypeChecker()
      .getTypeAtLocation(node)
      .getProperties()
      .flatMap((property) => property.declarations?.filter(isOwn) ?? []);

  test('compile, and show nothing internal', () => {
    const files = program.getSourceFiles().filter(isOwn);
    expect(files.length).toBeGreaterThan(20);
    expect(files.flatMap((file) => program.getSemanticDiagnostics(file)).map((each) => each.messageText)).toEqual([]);
    expect(files.flatMap(({ text }) => text.match(/^ +(readonly |static |get )?_[a-z]\w*[(:]/gm) ?? [])).toEqual([]);
  });

  test('export every type that a construct or its props show', () => {
    const ofConstructs = exported.filter((node) => node.getSourceFile().fileName.includes('/lib/constructs/'));
    const members = ofConstructs.flatMap((node) => (ts.isClassDeclaration(node) ? [...node.members] : membersOf(node)));
    const shown: ts.Node[] = members.flatMap((member) => declarations.namedBy(member));
    expect(shown.map(nameOf)).toContain('BucketFolder');
    expect(shown.filter((type) => !exported.includes(type)).map(nameOf)).toEqual([]);
  });

  test('describe every prop and option, and what happens without it', () => {
    const props = exported.filter((node) => /(Props|Options)$/.test(nameOf(node))).flatMap(membersOf);
    expect(props.map(nameOf)).toContain('filesAtOnce');
    const isDescribed = (prop: ts.Declaration) =>
      ts.getJSDocCommentsAndTags(prop).some(({ comment }) => comment) &&
      (!(prop as ts.PropertySignature).questionToken || defaultTagOf(prop));
    expect(props.filter((prop) => !isDescribed(prop)).map((prop) => `${nameOf(prop.parent)}.${nameOf(prop)}`)).toEqual(
      [],
    );
  });
});
