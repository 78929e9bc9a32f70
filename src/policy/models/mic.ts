import type { Level } from "../../runtime/security/models/mic.js";
import { type Argument, constant } from "../expression.js";
import type { Typer } from "../typer.js";
import type { Value } from "../values.js";
import { choice, type Model, type ModelMethod, rule } from "./model.js";

const categoriesPerWord = 30;
const parties = ["source", "target", "container", "driver"] as const;

interface Lattice {
  readonly degrees: ReadonlyMap<string, number>;
  readonly categories: ReadonlyMap<string, number>;
}

function latticeOf(typer: Typer, config: Value): Lattice {
  const fields =
    config.kind === "list"
      ? { degrees: config, categories: undefined }
      : typer.fields(config, ["degrees", "categories"]);
  const degrees = typer.names(typer.list(fields.degrees), "integrity level");
  if (degrees.size === 0)
    typer.reject("bad-config", fields.degrees.span, { problem: "there must be at least one integrity level" });
  return { degrees, categories: typer.names(fields.categories ? typer.list(fields.categories) : [], "category") };
}

/** Text names a degree with no categories; `degree : ()` is the lowest, and `categories : ()` is none. */
function levelOf(typer: Typer, { degrees, categories }: Lattice, value: Value): Level {
  const fields = value.kind === "dictionary" ? typer.fields(value, ["degree", "categories"]) : undefined;
  const degree = fields?.degree.kind === "unit" ? 0 : typer.oneOf(fields?.degree ?? value, "integrity level", degrees);
  const words = new Array<number>(Math.ceil(categories.size / categoriesPerWord)).fill(0);
  for (const item of fields === undefined || fields.categories.kind === "unit" ? [] : typer.list(fields.categories)) {
    const index = typer.oneOf(item, "category", categories);
    const word = Math.floor(index / categoriesPerWord);
    words[word] = (words[word] ?? 0) | (1 << (index % categoriesPerWord));
  }
  return [degree, ...words];
}

export const mic: Model = {
  name: "Mic",
  include: "nk.mic",
  hasConfig: true,
  create(typer, parameters) {
    const lattice = latticeOf(typer, parameters.config());
    const level = (value: Value): Argument => constant(levelOf(typer, lattice, value));
    const optionalLevel = (value: Value): Argument => (value.kind === "unit" ? constant(null) : level(value));
    const optionalSid = (value: Value): Argument => (value.kind === "unit" ? constant(null) : typer.sid(value));
    const partiesOf = ({ source, target, container, driver }: Record<(typeof parties)[number], Value>): Argument[] => [
      typer.sid(source),
      typer.sid(target),
      optionalSid(container),
      typer.sid(driver),
    ];
    const assignment = (method: string, lower: (value: Value) => Argument): ModelMethod =>
      rule(({ argument, call }) => {
        const fields = typer.fields(argument, [...parties, "level"]);
        return call(method, ...partiesOf(fields), lower(fields.level));
      });
    const dataFlow = (method: string): ModelMethod =>
      rule(({ argument, call }) => {
        const { source, target } = typer.fields(argument, ["source", "target"]);
        return call(method, typer.sid(source), typer.sid(target));
      });

    return {
      runtime: () => ({ className: "Mic" }),
      initializers: ["execute"],
      methods: {
        execute: rule(({ argument, call }) => {
          const fields = typer.fields(argument, ["target", "image", "level", "levelR"]);
          if (fields.image.kind === "unit" && fields.level.kind === "unit") {
            typer.reject("bad-config", fields.level.span, { problem: "`level` cannot be `()` when `image` is" });
          }
          return call(
            "execute",
            typer.sid(fields.target),
            optionalSid(fields.image),
            optionalLevel(fields.level),
            optionalLevel(fields.levelR),
          );
        }),
        create: assignment("create", optionalLevel),
        upgrade: assignment("upgrade", level),
        delete: rule(({ argument, call }) => call("delete", ...partiesOf(typer.fields(argument, parties)))),
        call: dataFlow("receive"),
        read: dataFlow("receive"),
        invoke: dataFlow("send"),
        write: dataFlow("send"),
        query_level: choice(({ argument, call }, labels) => {
          const degrees = labels.map((label) => typer.oneOf(label, "integrity level", lattice.degrees));
          return call("queryLevel", typer.sid(typer.fields(argument, ["source"]).source), constant(degrees));
        }),
      },
    };
  },
};
