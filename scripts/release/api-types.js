// Writes the public API's types out as one line for each thing that a program may rely on, and compares two such lists.
//
// A line reads `accepts Question.head?: string` or `gives Stats.facts: number`. A union has a line for each member, so a
// narrower type is a missing line.
import { join } from 'node:path';
import ts from 'typescript';

/** The checker and the exported symbols of a built checkout. */
export function publicApi(root) {
  const entry = join(root, 'dist', 'index.d.ts');
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
  const checker = program.getTypeChecker();
  const symbols = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol));
  return { program, checker, symbols };
}

export function isPrivate({ valueDeclaration }) {
  return valueDeclaration && ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.Private;
}

export function apiLines(root) {
  const { program, checker, symbols } = publicApi(root);
  const types = symbols.filter(({ flags }) => flags & ts.SymbolFlags.Type);
  const names = new Map(types.map((symbol) => [checker.getDeclaredTypeOfSymbol(symbol), symbol.name]));
  const isBuiltIn = (symbol) =>
    symbol?.declarations?.every((node) => program.isSourceFileDefaultLibrary(node.getSourceFile())) ?? false;
  const lines = new Set();
  const listed = new Set();

  function refer(way, path, type, above) {
    const name = names.get(type);
    if (name === undefined) return expand(way, path, type, above);
    lines.add(`${way} ${path}: ${name}`);
    if (listed.has(`${way} ${name}`)) return;
    listed.add(`${way} ${name}`);
    expand(way, name, type, []);
  }

  function expand(way, path, type, above) {
    const add = (leaf) => lines.add(`${way} ${path}: ${leaf}`);
    if (above.includes(type)) return add('itself');
    const below = [...above, type];
    if (type.isUnion()) {
      const members = type.types.filter(({ flags }) => !(flags & ts.TypeFlags.Undefined && path.endsWith('?')));
      return members.forEach((member) => refer(way, path, member, below));
    }
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return add(checker.typeToString(type));
    if (checker.isTupleType(type) || (isBuiltIn(type.symbol) && !type.symbol.name.startsWith('__'))) {
      const container = checker.isTupleType(type) ? 'Tuple' : type.symbol.name;
      const items = checker.getTypeArguments(type).slice(0, /Map|Tuple/.test(container) ? undefined : 1);
      add(container);
      return items.forEach((item, i) => refer(way, `${path}<${i || ''}>`, item, below));
    }
    add('object');
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      signature.parameters.forEach((parameter, i) => {
        const mark = checker.isOptionalParameter(parameter.valueDeclaration) ? '?' : '';
        const opposite = way === 'gives' ? 'accepts' : 'gives';
        refer(opposite, `${path}.argument${i + 1}${mark}`, checker.getTypeOfSymbol(parameter), below);
      });
      refer(way, `${path}()`, signature.getReturnType(), below);
    }
    for (const { type: value } of checker.getIndexInfosOfType(type)) refer(way, `${path}[key]`, value, below);
    for (const property of type.getProperties().filter((own) => !isPrivate(own) && !isBuiltIn(own))) {
      const mark = property.flags & ts.SymbolFlags.Optional ? '?' : '';
      refer(way, `${path}.${property.name}${mark}`, checker.getTypeOfSymbol(property), below);
    }
  }

  for (const symbol of symbols.filter(({ flags }) => flags & ts.SymbolFlags.Value)) {
    if (symbol.flags & ts.SymbolFlags.Function || symbol.name.endsWith('Error'))
      expand('gives', symbol.name, checker.getTypeOfSymbol(symbol), []);
  }
  for (const [type, name] of names) {
    lines.add(`exports ${name}: type`);
    if (!listed.has(`accepts ${name}`) && !listed.has(`gives ${name}`)) expand('gives', name, type, []);
  }
  return [...lines].sort();
}

/** What would break a program that was written against the released lines. */
export function apiBreaks(released, current) {
  const pathOf = (line) => line.slice(0, line.indexOf(': '));
  const [old, now, oldPaths] = [new Set(released), new Set(current), new Set(released.map(pathOf))];
  const isNewlyRequired = (path) => {
    const parent = /^accepts (.*)\.\w+$/.exec(path)?.[1];
    const isArgument = /\.argument\d+$/.test(path);
    return !oldPaths.has(path) && oldPaths.has(`${isArgument ? 'gives' : 'accepts'} ${parent}`);
  };
  // A further name among the names that a result may have is an addition. A result of another kind is not.
  const isWiderResult = (line) => line.startsWith('gives ') && oldPaths.has(pathOf(line)) && !line.endsWith('"');
  const added = current.filter((line) => !old.has(line));
  return [
    ...released.filter((line) => !now.has(line)).map((line) => `no longer ${line}`),
    ...added.filter((line) => isNewlyRequired(pathOf(line))).map((line) => `now requires ${line.slice(8)}`),
    ...added.filter(isWiderResult).map((line) => `now also ${line}`),
  ];
}
