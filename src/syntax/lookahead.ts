import { type BaseParser, type ILookaheadStrategy, LLkLookaheadStrategy } from "chevrotain";

/** Works out each choice of a grammar when it is first met. A small file meets few. */
export function lazyLookahead(maxLookahead: number): ILookaheadStrategy {
  const eager = new LLkLookaheadStrategy({ maxLookahead });
  return {
    validate: (options) => eager.validate(options),
    buildLookaheadForAlternation(options) {
      let choose: ReturnType<ILookaheadStrategy["buildLookaheadForAlternation"]> | undefined;
      return function (this: BaseParser, alternatives) {
        return (choose ??= eager.buildLookaheadForAlternation(options)).call(this, alternatives);
      };
    },
    buildLookaheadForOptional(options) {
      let enters: ReturnType<ILookaheadStrategy["buildLookaheadForOptional"]> | undefined;
      return function (this: BaseParser) {
        return (enters ??= eager.buildLookaheadForOptional(options)).call(this);
      };
    },
  };
}
