// What each entry point declares, as a consumer's compiler sees it in dist/.
const { join, resolve, sep } = require('node:path');
const ts = require('typescript');
const manifest = require('../../package.json');
const { root } = require('../run');

/** The package's root comes last, so that what it shares with another entry point is spelt out there. */
const ENTRY_POINTS = Object.entries(manifest.exports)
  .filter(([, target]) => target.types)
  .map(([path, target]) => ({ name: manifest.name + path.slice(1), ...target }))
  .sort((a, b) => Number(a.name === manifest.name) - Number(b.name === manifest.name));

/** Users write values of these, so a new member must be optional. */
const WRITTEN_BY_USERS = /(Props|Options|Spec)$/;

const printer = ts.createPrinter({ removeComments: true });
const textOf = (node) =>
  printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/\s+/g, ' ')
    .replace(/^(export |declare )+|;$/g, '')
    .replaceAll('; }', ' }');

const isOwn = (node) => resolve(node.getSourceFile().fileName).startsWith(join(root, 'dist') + sep);
const isPrivate = (member) =>
  !ts.isConstructorDeclaration(member) && (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private) !== 0;
const defaultTagOf = (member) => ts.getJSDocTags(member).find(({ tagName }) => tagName.text === 'default');

class Declarations {
  constructor() {
    this.program = ts.createProgram(
      ENTRY_POINTS.map(({ types }) => join(root, types)),
      { strict: true, module: ts.ModuleKind.Node16, target: ts.ScriptTarget.ES2022, types: ['node'] },
    );
    this.checker = this.program.getTypeChecker();
  }

  /** The declarations that an entry point exports, by name. */
  exportsOf({ types }) {
    const entryPoint = this.checker.getSymbolAtLocation(this.program.getSourceFile(join(root, types)));
    const symbols = this.checker.getExportsOfModule(entryPoint).sort((a, b) => (a.name < b.name ? -1 : 1));
    return new Map(symbols.map((symbol) => [symbol.name, this.declarationsOf(symbol)]));
  }

  /** The package's own top-level declarations that a node names. */
  namedBy(node) {
    const symbol = ts.isIdentifier(node) && this.checker.getSymbolAtLocation(node);
    const found = symbol ? this.declarationsOf(symbol).filter((each) => isOwn(each) && isTopLevel(each)) : [];
    ts.forEachChild(node, (child) => void found.push(...this.namedBy(child)));
    return found;
  }

  declarationsOf(symbol) {
    return (symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol).declarations ?? [];
  }

  /** A report for each entry point, with the types that its exports are made of but that users cannot name. */
  reports() {
    const exported = new Set(ENTRY_POINTS.flatMap((entryPoint) => [...this.exportsOf(entryPoint).values()].flat()));
    const homes = new Map();
    return ENTRY_POINTS.map((entryPoint) => {
      const values = require(join(root, entryPoint.default));
      const exports = [...this.exportsOf(entryPoint)];
      const names = exports.map(([name]) => (name in values ? name : `type ${name}`));
      const own = exports.flatMap(([, declarations]) => declarations).filter((each) => !homes.has(each));
      const reached = new Set(own);
      for (const declaration of reached) {
        homes.set(declaration, entryPoint);
        for (const named of this.namedBy(declaration))
          if (!exported.has(named) && !homes.has(named)) reached.add(named);
      }
      const unnamed = [...reached].slice(own.length).sort((a, b) => (a.name.text < b.name.text ? -1 : 1));
      const sections = [
        [`exports of ${entryPoint.name}`, names],
        ...own.map(sectionOf),
        ...unnamed.map(sectionOf).map(([title, lines]) => [`${title} (not exported)`, lines]),
      ];
      return [entryPoint.name.replace('/', '-'), sections];
    });
  }
}

function isTopLevel(declaration) {
  return ts.isSourceFile(declaration.parent) || ts.isVariableDeclaration(declaration);
}

function sectionOf(declaration) {
  const { name, type, typeParameters = [], heritageClauses = [], members } = declaration;
  if (ts.isFunctionDeclaration(declaration))
    return [`function ${name.text}`, [textOf(declaration).slice(`function ${name.text}`.length)]];
  const title = name.text + (typeParameters.length > 0 ? `<${typeParameters.map(textOf).join(', ')}>` : '');
  if (ts.isVariableDeclaration(declaration))
    return [`const ${title}`, type ? linesOfType(type) : [textOf(declaration.initializer)]];
  if (ts.isTypeAliasDeclaration(declaration)) return [`type ${title}`, linesOfType(type)];
  const bases = heritageClauses.flatMap(({ types }) => types.map((base) => `extends ${textOf(base)}`));
  const required = members.filter((member) => member.name && !member.questionToken).map((each) => textOf(each.name));
  const demands = WRITTEN_BY_USERS.test(name.text) ? [`requires ${required.join(', ') || 'nothing'}`] : [];
  return [
    `${ts.isClassDeclaration(declaration) ? 'class' : 'interface'} ${title}`,
    [...bases, ...demands, ...members.filter((member) => !isPrivate(member)).map(lineOf)],
  ];
}

function linesOfType(type) {
  if (ts.isUnionTypeNode(type)) return type.types.map((each) => `| ${textOf(each)}`);
  return ts.isTypeLiteralNode(type) ? type.members.map(lineOf) : [textOf(type)];
}

/** A default that is a value is promised. One that starts with "- " is words, which may be improved. */
function lineOf(member) {
  const value = ts.getTextOfJSDocComment(defaultTagOf(member)?.comment);
  return textOf(member) + (value && !value.startsWith('- ') ? ` = ${value}` : '');
}

module.exports = { Declarations, ENTRY_POINTS, defaultTagOf, isOwn };
