// The declared types carry the inference, and some are too long to read. This module writes them as
// the API reference shows them.

import ts from 'typescript';

type Form = string | ((...typeArguments: string[]) => string);

const NAMES = 'Name | Name[]';
const SETUP_RESULT = 'Cleanup | void';

/** The short form of each private type that a public signature or option mentions. An empty form hides it. */
const SHORT_FORMS: Record<string, Form> = {
  Amend: (events) => `(source: Source) => Amended<Source, ${events}>`,
  Answer: 'boolean',
  ArgsIn: (entry) => entry,
  BatchOptions: '{ size?, within?, quiet? }',
  DebounceOptions: '{ maxWait? }',
  EndReason: "'done' | 'error' | 'overflow' | 'timeout' | 'abort' | 'close' | 'return'",
  EventsBy: (message, key) => `{ event: ${message}[${key}]; args: [${message}] }`,
  Expected: '{ event: Name; args }',
  ForLightLoop: 'object',
  ForLightOnce: 'object',
  ForLoop: 'IterateOptions',
  ForOnce: 'OnceOptions',
  Generated: (item) => `AsyncGenerator<${item}>`,
  ItemOf: 'Item',
  ItemOptions: '{ signal?, priority? }',
  Listed: 'readonly Name[]',
  MaybeCleanup: SETUP_RESULT,
  NamesParameter: NAMES,
  Narrowed: 'Emitted<Source, Name>',
  NoInfer: (type) => type,
  Output: (_, value) => value,
  Pausable: '{ pause(): unknown; resume(): unknown }',
  PoolEvents: 'Events',
  SetupFunction: (item) =>
    `(sink: Sink<${item}>) => ${SETUP_RESULT} | PromiseLike<${SETUP_RESULT}>`,
  SourceParameter: 'Source',
  Suggested: '',
  Tagged: '{ source: keyof Sources; value: Item }',
};

/** The private types that introduction.md explains. They keep their names. */
const EXPLAINED = ['AnyIterable', 'Streamable'];

/** What the type parameters of the option types stand for. */
const OPTION_FORMS: Record<string, Form> = {
  DoneOn: NAMES,
  Errors: "'throw' | 'aggregate' | 'yield'",
  Exhaustive: 'boolean | { except: Name[] }',
  Strict: 'boolean',
  ThrowOn: NAMES,
  Via: 'string | [add: string, remove: string]',
};

export function createTypeWriter(checker: ts.TypeChecker, exported: ReadonlySet<ts.Symbol>) {
  /** Returns the form that replaces a reference, or `undefined` if the reference stays as it is. */
  function formOf({ typeName }: ts.TypeReferenceNode, isOption: boolean): Form | undefined {
    const name = typeName.getText();
    const found = checker.getSymbolAtLocation(typeName)!;
    const symbol = found.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(found) : found;
    if (symbol.flags & ts.SymbolFlags.TypeParameter)
      return isOption ? OPTION_FORMS[name] : undefined;
    if (name in SHORT_FORMS) return SHORT_FORMS[name];
    const isBuiltIn = symbol.declarations![0].getSourceFile().isDeclarationFile;
    if (isBuiltIn || exported.has(symbol) || EXPLAINED.includes(name)) return undefined;
    throw new Error(`Add a short form of ${name} to SHORT_FORMS.`);
  }

  /** Returns the text of `node`, with its types in their short forms. */
  function write(node: ts.Node, isOption = false): string {
    if (ts.isTypeReferenceNode(node)) {
      const form = formOf(node, isOption);
      if (typeof form === 'string') return form;
      if (form) return form(...node.typeArguments!.map((each) => write(each, isOption)));
    }
    if (ts.isUnionTypeNode(node)) {
      return node.types.flatMap((member) => write(member, isOption) || []).join(' | ');
    }
    // The members of an object type are listed in their own sections.
    if (
      ts.isMappedTypeNode(node) ||
      /\/\*\*/.test(ts.isTypeLiteralNode(node) ? node.getText() : '')
    )
      return 'object';
    // A type that only checks the handlers of `match` adds nothing for a reader.
    if (ts.isParameter(node) && node.name.getText() === 'handlers') return 'handlers: object';

    const { text } = node.getSourceFile();
    let result = '';
    let from = node.getStart();
    node.forEachChild((child) => {
      result += text.slice(from, child.getStart()) + write(child, isOption);
      from = child.end;
    });
    return oneLine(result + text.slice(from, node.end));
  }

  return {
    write,
    /** Returns the type of an option, without `undefined` and without the form for a type guard. */
    writeOption(type: ts.TypeNode): string {
      const all = ts.isUnionTypeNode(type) ? type.types : [type];
      const members = all
        .filter((member) => !/^undefined$|\bis\b/.test(member.getText()))
        .map((member) => write(member, true));
      return members.length > 1 ? members.join(' | ') : members[0].replace(/^\((\(.*)\)$/, '$1');
    },
  };
}

const oneLine = (text: string): string =>
  text
    .replace(/,\s+\)/g, ')')
    .replace(/\(\s+/g, '(')
    .replace(/\s+/g, ' ');
