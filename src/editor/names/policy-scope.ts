import type { ProcessClass } from "../../policy/ir.js";
import { models } from "../../policy/models/index.js";
import { type Endpoint, surfaceOf } from "../../spec/endpoints.js";
import { type Container, type Method, type Package, withAllUsed } from "../../spec/model.js";
import type { PslDeclaration } from "../../syntax/psl/ast.js";
import { namedDescription, namedMember } from "./descriptions.js";
import type { Named, View } from "./named.js";
import { builtInObjects, declaredObject, type KnownObject } from "./objects.js";

/** An endpoint or security interface of a class, with what each part of its name means. */
export interface Served {
  readonly server: string;
  readonly endpoint: Endpoint;
  readonly path: readonly Named[];
}

export interface Call extends Served {
  /** Undefined for an opaque interface. */
  readonly method: Method | undefined;
}

function pathOf(root: Container | undefined, { name }: Endpoint): Named[] {
  let container = root;
  return (name === "" ? [] : name.split(".")).map((part): Named => {
    const instance = container?.instances.find((it) => it.name === part);
    const endpoint = container?.endpoints.find((it) => it.name === part);
    container = instance?.component;
    if (instance !== undefined) return namedMember("instance", instance, instance.component.name);
    return endpoint ? namedMember("endpoint", endpoint, endpoint.interface.name) : { kind: "endpoint", name: part };
  });
}

/** What a policy declares, in any of its files. */
export class PolicyScope {
  readonly objects = new Map<string, KnownObject>();
  readonly profiles: Named[] = [{ kind: "profile", name: "empty" }];
  readonly classes: Named[] = [];
  readonly descriptions: readonly (Package | Container)[];
  /** What each combination of selectors has been found to match. A long policy has few. */
  readonly calls = new Map<string, readonly Call[]>();
  readonly #roots = new Map<ProcessClass, Container | undefined>();
  readonly #served = new Map<boolean, Served[]>();

  /** `own` are the declarations at hand, which may have been mended, and so be missing from the checked policy. */
  constructor({ policy: loaded }: View, own: readonly PslDeclaration[], inGoals: boolean) {
    const declarations = [...own, ...(loaded?.context.text.declarations.map(({ node }) => node) ?? [])];
    for (const node of declarations) {
      if (node.kind === "object" && !this.objects.has(node.name.text))
        this.objects.set(node.name.text, declaredObject(node, inGoals));
      if (node.kind === "audit-profile")
        this.profiles.push({ kind: "profile", name: node.name.text, span: node.name.span });
    }
    for (const object of builtInObjects(models))
      if (!this.objects.has(object.named.name)) this.objects.set(object.named.name, object);

    const containers = [...(loaded?.context.classes.descriptions ?? [])];
    const bySurface = new Map(containers.map((it) => [surfaceOf(it), it]));
    const standalone = new Set(declarations.flatMap((it) => (it.kind === "class" && it.renames ? it.name.text : [])));
    for (const declared of loaded?.policy.classes.values() ?? []) {
      const { name, surface } = declared;
      const root = bySurface.get(surface);
      const span = standalone.has(name) ? declared.span : undefined;
      const signature = `task class ${name}${root ? ` : ${root.name}` : ""}`;
      this.#roots.set(declared, root);
      this.classes.push(root?.name === name ? namedDescription(root) : { kind: "class", name, span, signature });
    }
    this.descriptions = withAllUsed(containers);
  }

  served(isQuery: boolean): readonly Served[] {
    let all = this.#served.get(isQuery);
    if (all === undefined) {
      all = [...this.#roots].flatMap(([{ name: server, surface }, root]) =>
        (isQuery ? surface.security : surface.endpoints).map((endpoint) => {
          return { server, endpoint, path: pathOf(root, endpoint) };
        }),
      );
      this.#served.set(isQuery, all);
    }
    return all;
  }
}
