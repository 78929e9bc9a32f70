import type { Reporter } from "../diagnostics/reporter.js";
import type { Span } from "../diagnostics/span.js";
import type { NameNode, SyntaxTree } from "../syntax/ast.js";
import type { ContainerDeclaration, MemberNode } from "../syntax/container/ast.js";
import type { Link } from "./check-package.js";
import { countsOf, type ExpansionBudget } from "./expansion-budget.js";
import type { Container, Declared, Interface, Package } from "./model.js";
import { checkHeader, checkNoUnderscore, single, withoutDuplicates } from "./naming.js";
import { emptyContainer, opaqueInterface } from "./stand-ins.js";

export interface ContainerLinks {
  readonly package: Link<Package>;
  readonly component: Link<Container>;
}

export function checkContainer(
  kind: Container["kind"],
  tree: SyntaxTree<ContainerDeclaration>,
  links: ContainerLinks,
  budget: ExpansionBudget,
  reporter: Reporter,
  anyName: boolean,
): Container {
  const errors = reporter.errorReports;
  const { declarations } = tree;
  const header = checkHeader(
    kind,
    tree,
    declarations.filter((it) => "doc" in it),
    reporter,
    anyName,
  );
  const uses = new Set<Package | Container>();

  function interfaceOf(name: NameNode): Interface {
    const found = links.package(name);
    if (typeof found !== "object") return opaqueInterface(name.text);
    uses.add(found);
    if (found.interface === undefined && !found.faulty) reporter.report("no-interface", name.span, { name: name.text });
    return found.interface ?? opaqueInterface(name.text);
  }

  function componentOf(name: NameNode): Container {
    const found = links.component(name);
    if (typeof found !== "object") return { ...emptyContainer("component", name), opaque: true };
    uses.add(found);
    return found;
  }

  const members = checkMembers(declarations, reporter);
  const endpoints = members.endpoints.map((it) => ({ ...declared(it), interface: interfaceOf(it.type) }));
  const instances = members.components.map((it) => ({ ...declared(it), component: componentOf(it.type) }));
  const securityName = single(
    "security",
    declarations.filter((it) => it.kind === "security"),
    reporter,
  )?.name;
  const security = securityName && checkSecurity(interfaceOf(securityName), securityName.span, reporter);
  const counts = countsOf(endpoints, instances);
  const bounded = budget.admits(kind, counts, header.span);
  return {
    ...emptyContainer(kind, { text: header.name, span: header.span }),
    ...header,
    ...(bounded ? { endpoints, instances, counts } : {}),
    path: tree.file.path,
    uses: [...uses],
    security,
    faulty: tree.damaged || reporter.errorReports > errors || [...uses].some((it) => it.faulty),
  };
}

function declared({ name, doc }: MemberNode): Declared {
  return { name: name.text, span: name.span, doc };
}

/** Endpoints and instances share one scope, since both are parts of qualified names. */
function checkMembers(
  declarations: readonly ContainerDeclaration[],
  reporter: Reporter,
): Record<"endpoints" | "components", MemberNode[]> {
  const sections = declarations.filter((it) => "members" in it);
  const unique = new Set(
    withoutDuplicates(
      "name",
      sections.flatMap((it) => it.members),
      reporter,
    ),
  );
  const membersOf = (kind: "endpoints" | "components", what: string): MemberNode[] => {
    const own = sections.filter((it) => it.kind === kind);
    single(kind, own, reporter);
    const members = own.flatMap((it) => it.members).filter((member) => unique.has(member));
    for (const { name } of members) checkNoUnderscore(what, name, reporter);
    return members;
  };
  return { endpoints: membersOf("endpoints", "endpoint"), components: membersOf("components", "component instance") };
}

function checkSecurity(security: Interface, span: Span, reporter: Reporter): Interface {
  const answering = security.methods?.find((it) => it.response.parameters.length + it.error.parameters.length > 0);
  if (answering !== undefined)
    reporter.report("security-output", span, { name: security.name, method: answering.name });
  return security;
}
