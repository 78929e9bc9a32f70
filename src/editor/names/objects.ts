// Security model objects, read from their declarations, so that a faulty one still has its states and methods.
import type { Model } from "../../policy/models/model.js";
import type { ExpressionNode, ObjectNode, PslTypeNode } from "../../syntax/psl/ast.js";
import { goalMethods, keysOf, modelMethods, type Role } from "./model-methods.js";
import type { Named } from "./named.js";
import { dictionaryOf, nameIn, type Shape, shapeOfPslType } from "./shapes.js";

export interface ObjectMethod {
  readonly named: Named;
  readonly role: Role;
  readonly argument: Shape;
}

export interface KnownObject {
  readonly named: Named;
  readonly model: string;
  readonly methods: readonly ObjectMethod[];
  readonly config: Shape;
  /** Its states, integrity levels or keys. */
  readonly labels: Shape;
}

interface Vocabulary {
  readonly config?: Shape;
  readonly labels?: Shape;
  /** By the keys of its methods' arguments. */
  readonly keys?: Readonly<Record<string, Shape>>;
}

function valuesOf(nodes: readonly (ExpressionNode | PslTypeNode)[], what: string): Named[] {
  return nodes.flatMap((node) => {
    const found = nameIn(node);
    return found ? { kind: "state", name: found.text, span: found.span, isText: true, facts: () => [what] } : [];
  });
}

function entryOf(node: ExpressionNode | undefined, key: string): ExpressionNode | undefined {
  return node?.kind === "dictionary" ? node.entries.find((it) => nameIn(it.key)?.text === key)?.value : undefined;
}

const itemsOf = (node: ExpressionNode | undefined): readonly ExpressionNode[] =>
  node?.kind === "list" ? node.items : [];

function keyedBy(texts: readonly Named[], shape: Shape): Shape {
  return { slots: () => texts.map((named) => ({ named, shape })), others: shape };
}

function vocabularyOf({ name, model, parameters }: ObjectNode): Vocabulary {
  const type = parameters.find((it) => it.kind === "type")?.type;
  const config = parameters.find((it) => it.kind === "config")?.value;
  const of = `of \`${name.text}\`.`;
  switch (model.text) {
    case "Flow": {
      const texts = valuesOf(type?.kind === "variant" ? type.members : type ? [type] : [], `A state ${of}`);
      const state = { texts };
      const machine = dictionaryOf({ states: state, initial: state, transitions: keyedBy(texts, state) });
      return { config: machine, labels: state, keys: { state, states: state } };
    }
    case "Mic": {
      const degree = { texts: valuesOf(itemsOf(entryOf(config, "degrees") ?? config), `An integrity level ${of}`) };
      const categories = { texts: valuesOf(itemsOf(entryOf(config, "categories")), `A category ${of}`) };
      const level = { ...degree, ...dictionaryOf({ degree, categories }) };
      const lattice = { ...degree, ...dictionaryOf({ degrees: degree, categories }) };
      return { config: lattice, labels: degree, keys: { level, levelR: level } };
    }
    case "StaticMap": {
      const table = entryOf(config, "keys");
      const texts = valuesOf(table?.kind === "dictionary" ? table.entries.map(({ key }) => key) : [], `A key ${of}`);
      return { config: dictionaryOf({ keys: keyedBy(texts, {}), pool_size: {} }), keys: { key: { texts } } };
    }
    case "HashSet":
      return { config: dictionaryOf({ set_size: {}, pool_size: {} }), keys: { entry: shapeOfPslType(type) } };
    default:
      return {};
  }
}

function objectOf(named: Named, model: string, vocabulary: Vocabulary, inGoals: boolean): KnownObject {
  const { config = {}, labels = {}, keys = {} } = vocabulary;
  const notes = Object.hasOwn(modelMethods, model)
    ? { ...modelMethods[model], ...(inGoals && goalMethods[model]) }
    : {};
  const methods = Object.entries(notes).map(([name, [role, argument, meaning]]): ObjectMethod => {
    const what = role === "rule" ? "A rule" : role === "choice" ? "An expression for `choice`" : "An expression";
    const facts = (): string[] => [meaning, `${what} of the ${model} model.`];
    return {
      named: { kind: "function", name, signature: `${named.name}.${name} ${argument}`, facts },
      role,
      argument: dictionaryOf(Object.fromEntries(keysOf(argument).map((key) => [key, keys[key] ?? {}]))),
    };
  });
  return { named, model, methods, config, labels };
}

export function declaredObject(node: ObjectNode, inGoals = false): KnownObject {
  const { text: name, span } = node.name;
  const signature = `policy object ${name} : ${node.model.text}`;
  return objectOf({ kind: "object", name, span, signature }, node.model.text, vocabularyOf(node), inGoals);
}

export function builtInObjects(models: readonly Model[]): KnownObject[] {
  return models.flatMap(({ name: model, builtInObject: name, include }) => {
    const facts = (): string[] => [`The ${model} model's object, from \`${include}\`.`];
    return name === undefined ? [] : objectOf({ kind: "object", name, facts }, model, {}, false);
  });
}
