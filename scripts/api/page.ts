// Renders docs/api.md from the hover comments in src.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { commentOf, type Comment } from './comment.js';
import { createTypeWriter } from './short-types.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
export const pagePath = join(root, 'docs/api.md');

/** The sections of the page, with the exports of the main entry in each. */
const SECTIONS = {
  Events: 'iterate IterateOptions once OnceOptions emiterator typed amend TraceRecord',
  Flows: 'Flow WaitOptions SignalOptions',
  'Other sources':
    'subscribe Sink SubscribeOptions from FromOptions merge concat share ShareOptions Shared',
  'Concurrent work':
    'mapConcurrent flatMapConcurrent ConcurrentOptions Pool PoolOptions WorkContext RateLimit Progress Settled',
  Coordination: 'Channel ChannelOptions Gate',
  Errors: 'ClosedError OverflowError TimeoutError',
  'Event types':
    'Emitter EventName EventArgs EventPayload EventsOf Emitted EmittedByName OwnEvent Element Amended',
  'The light entry': 'Loop',
};

/** With this many overloads, they differ only in how they infer. The one with an example is shown. */
const MANY_OVERLOADS = 4;
const LINE_WIDTH = 100;

const code = (text: string): string => `\`${text}\``;
const fence = (lines: string[]): string => ['```ts', ...lines, '```'].join('\n');
const list = (items: string[]): string => items.map((item) => `- ${item}`).join('\n');
export const anchorOf = (title: string): string =>
  title
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');
const link = (text: string, title = text): string => `[${text}](#${anchorOf(title)})`;
const isLiteral = (text: string): boolean => /^([\d_]+|'[^']*'|true|false|Infinity|{})$/.test(text);

function loadEntries() {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
  const paths = ['src/index.ts', 'src/light.ts'].map((path) => join(root, path));
  const program = ts.createProgram(paths, options);
  const checker = program.getTypeChecker();
  const [main, light] = paths.map((path) => {
    const aliases = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(path)!)!,
    );
    return new Map(aliases.map((alias) => [alias.name, checker.getAliasedSymbol(alias)]));
  });
  return { checker, main, light };
}

/** Writes one block of Markdown after another, and remembers which options it has described. */
class Writer {
  readonly blocks: (string | undefined | false)[] = [];
  readonly #checker: ts.TypeChecker;
  readonly #exported: ReadonlySet<ts.Symbol>;
  readonly #types: ReturnType<typeof createTypeWriter>;
  /** The heading under which each option is described. */
  readonly #described = new Map<ts.Declaration, string>();

  constructor(checker: ts.TypeChecker, exported: ReadonlySet<ts.Symbol>) {
    this.#checker = checker;
    this.#exported = exported;
    this.#types = createTypeWriter(checker, exported);
  }

  writeExport(name: string, symbol: ts.Symbol, title: string): void {
    const declarations = symbol.declarations!;
    const [first] = declarations;
    this.blocks.push(`### ${title}`);
    if (ts.isFunctionDeclaration(first)) {
      this.#writeCalls(name, declarations as ts.SignatureDeclaration[], title);
      return;
    }
    if (ts.isTypeAliasDeclaration(first)) this.blocks.push(this.#definitionOf(first));
    const { text, examples } = commentOf(first)!;
    this.blocks.push(text, ...examples);
    if (ts.isTypeAliasDeclaration(first)) return;
    const type = this.#checker.getDeclaredTypeOfSymbol(symbol);
    if (/Options$|^RateLimit$/.test(name)) this.#writeOptions(type, (key) => `${name}.${key}`);
    else this.#writeMembers(name, first as ts.ClassDeclaration | ts.InterfaceDeclaration);
  }

  /** A union of plain objects is shown whole. Any other alias is computed, and only named. */
  #definitionOf({ name, typeParameters, type }: ts.TypeAliasDeclaration): string {
    const parameters = typeParameters?.map((each) => each.name.text + (each.default ? '?' : ''));
    const head = `type ${name.text}${parameters ? `<${parameters.join(', ')}>` : ''}`;
    const isPlain = ts.isUnionTypeNode(type) && type.types.every(ts.isTypeLiteralNode);
    if (!isPlain) return code(head);
    return fence([`${head} =`, ...type.types.map((each) => `  | ${this.#types.write(each)}`)]);
  }

  #writeComment({ text, parameters, returns, throws }: Comment): void {
    this.blocks.push(
      text,
      list(parameters.map((each) => `${code(each.name)}: ${each.text}`)),
      returns && `**Returns:** ${returns}`,
      throws.length > 0 &&
        `**Throws:**${throws.length > 1 ? `\n\n${list(throws)}` : ` ${throws[0]}`}`,
    );
  }

  #signatureOf(name: string, call: ts.SignatureDeclaration): string {
    const parameters = call.parameters
      .filter((each) => each.name.getText() !== 'this')
      .map((each) => this.#types.write(each).replace(/^(\w+)(: .*) = {}$/, '$1?$2'));
    const result = call.type ? `: ${this.#types.write(call.type)}` : '';
    // A type parameter is shown only if the caller has to write it, as in `typed<Events>(emitter)`.
    const written = call.typeParameters?.find(
      ({ name }) => result.includes(name.text) && !call.parameters.some(mentions(name.text)),
    );
    const head = written && !written.default ? `${name}<${written.name.text}>` : name;
    const line = `${head}(${parameters.join(', ')})${result}`;
    if (line.length <= LINE_WIDTH) return line;
    return `${head}(\n${parameters.map((each) => `  ${each},\n`).join('')})${result}`;
  }

  #writeCalls(name: string, declarations: ts.SignatureDeclaration[], title: string): void {
    // The last of several declarations is the implementation, unless they are in an interface.
    const overloads = declarations.filter(
      (each) => declarations.length === 1 || !(each as ts.FunctionDeclaration).body,
    );
    const shown = overloads.filter(
      (call) => overloads.length < MANY_OVERLOADS || commentOf(call)!.examples.length > 0,
    );
    // Overloads with the same description share one block of signatures.
    const groups = new Map<string, { comment: Comment; calls: ts.SignatureDeclaration[] }>();
    for (const call of shown) {
      const comment = commentOf(call) ?? commentOf(shown[0])!;
      if (!groups.has(comment.text)) groups.set(comment.text, { comment, calls: [] });
      groups.get(comment.text)!.calls.push(call);
    }
    for (const { comment, calls } of groups.values()) {
      // Prettier would rewrite or refuse a signature, which is not a statement.
      const signatures = fence(calls.map((call) => this.#signatureOf(name, call)));
      this.blocks.push(`<!-- prettier-ignore -->\n${signatures}`);
      this.#writeComment(comment);
      this.#writeOptionsOfCall(calls[0], title);
      this.blocks.push(...comment.examples);
    }
  }

  #writeOptionsOfCall(call: ts.SignatureDeclaration, title: string): void {
    const options = call.parameters.find((each) => each.name.getText() === 'options')?.type;
    if (!options) return;
    const owner = [...this.#exported].find(
      ({ name }) => name.endsWith('Options') && this.#types.write(options).startsWith(name),
    );
    if (owner) this.blocks.push(`**Options:** ${link(code(owner.name))}`);
    else this.#writeOwnOptions(this.#checker.getTypeFromTypeNode(options), title);
  }

  /** These options have no exported type, so they are listed under the call that takes them. */
  #writeOwnOptions(type: ts.Type, title: string): void {
    const items = this.#optionsOf(type).map(([key, option]) => {
      const heading = this.#described.get(option);
      if (heading) return `${code(key)}: See ${link(heading)}.`;
      this.#described.set(option, title);
      return this.#optionItem(key, option);
    });
    this.blocks.push('**Options:**', list(items));
  }

  #writeOptions(type: ts.Type, titleOf: (key: string) => string): void {
    const options = this.#optionsOf(type);
    const inherited = options.flatMap(([key, option]) => {
      const heading = this.#described.get(option);
      return heading ? link(code(key), heading) : [];
    });
    const own = options.filter(([, option]) => !this.#described.has(option));
    const ownLinks = own.map(([key]) => link(code(key), titleOf(key)));
    this.blocks.push(
      own.length > 3 && `The options are ${ownLinks.join(', ')}.`,
      inherited.length > 0 &&
        `It has these options, which are described above: ${inherited.join(', ')}.`,
    );
    for (const [key, option] of own) {
      const title = code(titleOf(key));
      this.#described.set(option, title);
      const inner = (ts.isUnionTypeNode(option.type!) ? option.type.types : [])
        .filter(ts.isTypeLiteralNode)
        .flatMap(({ members }) => members.filter(ts.isPropertySignature));
      this.blocks.push(
        `#### ${title}`,
        this.#typeAndDefault(option),
        commentOf(option)!.text,
        list(inner.map((each) => this.#optionItem(each.name.getText(), each))),
      );
    }
  }

  /** The required options come first, and the rest are in alphabetical order. */
  #optionsOf(type: ts.Type): [string, ts.PropertySignature][] {
    const rank = ([key, option]: [string, ts.PropertySignature]) =>
      `${option.questionToken ? 1 : 0}${key.toLowerCase()}`;
    return this.#checker
      .getPropertiesOfType(type)
      .map(({ name, declarations }): [string, ts.PropertySignature] => [
        name,
        declarations!.find(commentOf) as ts.PropertySignature,
      ])
      .sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
  }

  #optionItem(key: string, option: ts.PropertySignature): string {
    const text = commentOf(option)!.text.replace(/\s+/g, ' ');
    return `${code(key)}: ${text} ${this.#typeAndDefault(option)}`;
  }

  #typeAndDefault(option: ts.PropertySignature): string {
    const type = `Type: ${code(this.#types.writeOption(option.type!))}.`;
    const value = commentOf(option)!.default;
    return value ? `${type} Default: ${isLiteral(value) ? code(value) : value}.` : type;
  }

  #writeMembers(owner: string, { members }: ts.ClassDeclaration | ts.InterfaceDeclaration): void {
    const byName = new Map<string, ts.NamedDeclaration[]>();
    for (const member of members) {
      const isPrivate = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private;
      const name = member.name?.getText() ?? 'constructor';
      if (isPrivate || name.startsWith('#')) continue;
      byName.set(name, [...(byName.get(name) ?? []), member]);
    }
    const instance = owner[0].toLowerCase() + owner.slice(1);
    const labelOf = (name: string): string => {
      if (name === 'constructor') return `new ${owner}`;
      return (
        instance + (name.startsWith('[') ? name.replace(/\[(Symbol\.)?/, '[Symbol.') : `.${name}`)
      );
    };
    const documented = [...byName].filter(([, [first]]) => commentOf(first));
    const calls = documented.filter(([, [first]]) => isCall(first));
    // A computed property exists only for the compiler.
    const properties = documented.filter(([name, [first]]) => !isCall(first) && name[0] !== '[');

    this.blocks.push(
      properties.length > 0 && '**Properties:**',
      list(properties.map(([name, all]) => this.#propertyItem(name, all))),
      calls.length > 5 &&
        `The methods are ${calls
          .filter(([name]) => name !== 'constructor' && name[0] !== '[')
          .map(([name]) => link(code(name), labelOf(name)))
          .join(', ')}.`,
    );
    for (const [name, all] of calls) {
      const title = code(labelOf(name));
      this.blocks.push(`#### ${title}`);
      this.#writeCalls(labelOf(name), all as ts.SignatureDeclaration[], title);
    }
  }

  #propertyItem(name: string, [first]: ts.NamedDeclaration[]): string {
    const { type, initializer } = first as ts.PropertyDeclaration;
    const text = commentOf(first)!.text.replace(/\s+/g, ' ');
    return `${code(`${name}: ${this.#types.write(type ?? initializer!)}`)}. ${text}`;
  }
}

const mentions = (name: string) => (node: ts.Node) => node.getText().includes(name);
const isCall = (node: ts.Node): boolean => ts.isFunctionLike(node) && !ts.isAccessor(node);

export async function renderApiPage(): Promise<string> {
  const { checker, main, light } = loadEntries();
  const sections = Object.entries(SECTIONS).map(([heading, names]) => ({
    heading,
    exports: names.split(' ').map((name) => ({ name, symbol: main.get(name)!, title: code(name) })),
  }));
  const listed = sections.flatMap((section) => section.exports.map(({ name }) => name));
  const missing = [...main.keys()].filter((name) => !listed.includes(name));
  if (missing.length > 0) throw new Error(`Add ${missing.join(', ')} to SECTIONS.`);

  const lightSection = sections.at(-1)!;
  const isShared = (name: string): boolean => light.get(name) === main.get(name);
  lightSection.exports.unshift(
    ...[...light]
      .filter(([name]) => !isShared(name))
      .map(([name, symbol]) => ({ name, symbol, title: `${code(name)} (light)` })),
  );
  const sharedTypes = [...light.keys()].filter(isShared).map((name) => link(code(name)));

  const writer = new Writer(checker, new Set([...main.values(), ...light.values()]));
  for (const section of sections) {
    writer.blocks.push(
      `## ${section.heading}`,
      section === lightSection &&
        `Import these functions from ${code('emitloop/light')}. Both entries export the types ${sharedTypes.join(', ')}.`,
    );
    for (const { name, symbol, title } of section.exports) writer.writeExport(name, symbol, title);
  }

  const contents = list([
    link('Rules for every call'),
    ...sections.map(
      ({ heading, exports }) =>
        `${link(heading)}: ${exports.map(({ title }) => link(title)).join(', ')}`,
    ),
  ]);
  const introduction = readFileSync(join(root, 'scripts/api/introduction.md'), 'utf8');
  const page = [introduction.replace('<!-- contents -->', contents), ...writer.blocks];
  const settings = { ...(await resolveConfig(pagePath)), filepath: pagePath };
  return format(page.filter(Boolean).join('\n\n'), settings);
}
