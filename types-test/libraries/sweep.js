// Asks for every name that an emitter declares, and compares with what a plain listener is given.
import { join } from 'node:path';
import ts from 'typescript';
import { compilerOptions, inProject } from './project.js';
import { VERDICT } from './score.js';

function programOf(folder, names, settings) {
  const { options } = ts.convertCompilerOptionsFromJson(
    { ...compilerOptions, ...settings, typeRoots: ['./types'] },
    folder,
  );
  const host = ts.createCompilerHost(options);
  host.getCurrentDirectory = () => folder;
  const paths = names.map((name) => join(folder, name));
  const program = ts.createProgram(paths, options, host);
  return {
    program,
    checker: program.getTypeChecker(),
    fileOf: (name) => program.getSourceFile(join(folder, name)),
  };
}

const partsOf = (type) => (type.isUnion() ? type.types : [type]);
const isFunction = (type) => partsOf(type).some((part) => part.getCallSignatures().length > 0);

/** The source text of each literal that the method's first parameter takes, in any overload. */
function declaredNames(checker, method) {
  const names = method.getCallSignatures().flatMap((signature) => {
    if (signature.parameters.length === 0) return [];
    const first = signature.getTypeParameterAtPosition(0);
    return partsOf(first)
      .flatMap((part) => partsOf(checker.getBaseConstraintOfType(part) ?? part))
      .filter((part) => part.isStringLiteral())
      .map((part) =>
        part.flags & ts.TypeFlags.EnumLiteral
          ? `(${JSON.stringify(part.value)} as unknown as Member<${JSON.stringify(part.value)}>)`
          : JSON.stringify(part.value),
      );
  });
  return [...new Set(names)];
}

/** The keys of the maps that `type` looks a name up in. An index signature hides them from `keyof`. */
function keysBehind(checker, type, depth = 4) {
  if (depth === 0) return [];
  if (type.flags & ts.TypeFlags.IndexedAccess) {
    const map = checker.getBaseConstraintOfType(type.objectType) ?? type.objectType;
    return map
      .getProperties()
      .map(({ name }) => name)
      .filter((name) => !name.startsWith('__@'));
  }
  const inner = [
    ...(type.aliasTypeArguments ?? []),
    ...(type.types ?? []),
    ...type
      .getCallSignatures()
      .flatMap(({ parameters }) => parameters.map((each) => checker.getTypeOfSymbol(each))),
  ];
  return inner.flatMap((each) => keysBehind(checker, each, depth - 1));
}

/** The members whose name says that they are events, each with the way that a user listens to it. */
function memberEvents(checker, source) {
  return source.getProperties().flatMap((member) => {
    if (!/^on[A-Z]/.test(member.name)) return [];
    const isObject = !isFunction(checker.getTypeOfSymbol(member));
    const listen = `source.${member.name}${isObject ? '.addListener' : ''}(`;
    return [{ name: JSON.stringify(member.name), listen }];
  });
}

function eventsOf(checker, file, { method, names = [], event }) {
  const symbol = checker
    .getSymbolsInScope(file.endOfFileToken, ts.SymbolFlags.Variable)
    .find(({ name }) => name === 'source');
  const source = checker.getTypeOfSymbol(symbol);
  if (method === 'members') return memberEvents(checker, source);
  const member = source.getProperty(method);
  if (!member) throw new Error(`${file.text}\nhas no "${method}".`);
  const declared = declaredNames(checker, checker.getTypeOfSymbol(member));
  const hidden = declared.length > 0 ? [] : keysBehind(checker, checker.getTypeOfSymbol(member));
  const given = [
    ...[...hidden, ...names].map((name) => JSON.stringify(name)),
    ...(declared.length || !event ? [] : [event]),
  ];
  return [...new Set([...declared, ...given])].map((name) => ({
    name,
    listen: `source.${method}(${name}, `,
  }));
}

/** Two lines for each event: ours, and the plain listener's with the verdict. */
function programFor({ prelude, method, via }, events, entry) {
  const options = via ? `, { via: ${JSON.stringify(via)} }` : '';
  const lines = events.flatMap(({ name, listen }, at) => [
    `const flow${at} = iterate(source, ${name}${options});`,
    `${listen}((...plain) => { type Ours = ItemOf<typeof flow${at}>['args']; type Judged = [Verdict<Ours, typeof plain>, Ours, typeof plain]; return null as never; }));`,
  ]);
  const member =
    method === 'members' ? '' : `type Member<Value> = EnumMember<EventName<typeof source>, Value>;`;
  return `${prelude}\nimport { iterate, type EventName } from '${entry}';\n${member}\n${lines.join('\n')}`;
}

function judge({ program, checker }, file, events) {
  const statements = file.statements.slice(file.statements.length - events.length * 2);
  const errors = program.getSemanticDiagnostics(file);
  const fails = (node) => errors.find(({ start }) => start >= node.pos && start < node.end);
  const find = (node) =>
    ts.isTypeAliasDeclaration(node) && node.name.text === 'Judged'
      ? node
      : ts.forEachChild(node, find);
  return events.flatMap(({ name }, at) => {
    const [ours, plain] = statements.slice(at * 2);
    // A name that takes no plain listener, because it needs a selector or a filter, is no event.
    if (fails(plain)) return [];
    const error = fails(ours);
    if (error)
      return [
        { name, verdict: 'refused', got: ts.flattenDiagnosticMessageText(error.messageText, ' ') },
      ];
    const [verdict, got, wanted] = checker.getTypeArguments(
      checker.getTypeFromTypeNode(find(plain).type),
    );
    return [
      {
        name,
        verdict: verdict.value ?? 'wrong',
        got: checker.typeToString(got),
        wanted: checker.typeToString(wanted),
      },
    ];
  });
}

const ENUM_MEMBER = `type EnumMember<Name, Value> = Name extends string ? (\`\${Name}\` extends Value ? Name : never) : never;`;

/** Gives each emitter with its `results`: a name, and a verdict as in `score`. */
export async function sweep(emitters, settings, entry = 'emitloop') {
  const fileOf = (at) => `emitter${at}.ts`;
  const filesOf = (write) =>
    Object.fromEntries(emitters.map((each, at) => [fileOf(at), write(each, at)]));
  const preludes = filesOf(({ prelude }) => `${prelude}\nexport {};`);
  const events = await inProject(preludes, {}, (folder) => {
    const project = programOf(folder, Object.keys(preludes));
    return emitters.map((each, at) => eventsOf(project.checker, project.fileOf(fileOf(at)), each));
  });
  const files = {
    ...filesOf((each, at) => programFor(each, events[at], entry)),
    'verdict.d.ts': VERDICT + ENUM_MEMBER,
  };
  return inProject(files, {}, (folder) => {
    const project = programOf(folder, Object.keys(files), settings);
    return emitters.map((each, at) => ({
      ...each,
      results: judge(project, project.fileOf(fileOf(at)), events[at]),
    }));
  });
}
